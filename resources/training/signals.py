"""Writes WFDB records, and mixes noise into an ECG."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import wfdb
from download import write_whole
from numpy.typing import NDArray

Samples = NDArray[np.int64]  # ADC units about a baseline of 0, a column for each lead.


def read_samples(record: wfdb.Record) -> Samples:
    return np.asarray(record.d_signal, dtype=np.int64) - np.asarray(record.baseline, dtype=np.int64)


def write_record(path: Path, samples: Samples, rate_hz: float, gains: Sequence[float], leads: Sequence[str]) -> None:
    """Format 16. The header marks a record as whole, so write its annotations first."""
    lines = [f"{path.name} {len(leads)} {rate_hz:g} {len(samples)}"]
    for column, gain, lead in zip(samples.T, gains, leads, strict=True):
        checksum = (int(column.sum()) + 32768) % 65536 - 32768
        lines.append(f"{path.name}.dat 16 {gain:g}/mV 16 0 {column[0]} {checksum} 0 {lead}")
    write_whole(path.with_suffix(".dat"), samples.astype("<i2").tobytes())
    write_whole(path.with_suffix(".hea"), "".join(f"{line}\n" for line in lines).encode())


def write_annotations(path: Path, times: Sequence[int], symbols: list[str], texts: list[str] | None = None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        wfdb.wrann("record", "atr", np.array(times), symbols, aux_note=texts, write_dir=folder)
        write_whole(path.with_suffix(".atr"), Path(folder, "record.atr").read_bytes())


def typical(values: Sequence[float]) -> float:
    """The mean without the lowest and the highest 5%."""
    dropped = len(values) // 20
    return float(np.mean(sorted(values)[dropped : len(values) - dropped]))


def add_noise(ecg: Samples, noise: Samples, normal_beats: Sequence[int], rate_hz: int, snr_db: float) -> Samples:
    """The noise stress test of Moody et al. (1984): five clean minutes, then two noisy and two clean in turn."""
    mixed = ecg.astype(np.float64)
    reach, burst = rate_hz // 20, 120 * rate_hz
    beats = [beat for beat in normal_beats if beat > reach][:300]
    for lead in range(ecg.shape[1]):
        # The signal's power is that of a sine as tall as the QRS. The noise's is taken by the second, without drift.
        qrs = typical([float(np.ptp(ecg[beat - reach : beat + reach + 1, lead])) for beat in beats])
        noise_rms = typical(noise[: 300 * rate_hz, lead].reshape(300, rate_hz).std(axis=1).tolist())
        gain = qrs / 8**0.5 / noise_rms / 10 ** (snr_db / 20)

        # Each burst starts from the level at which the last one ended, so that switching adds no step.
        level = 0.0
        for start in range(300 * rate_hz, len(ecg), 2 * burst):
            end = min(start + burst, len(ecg))
            added = level + gain * (noise[start:end, lead] - noise[start, lead])
            level = added[-1]
            mixed[start:end, lead] += added
            mixed[end : end + burst, lead] += level
    return np.rint(mixed).astype(np.int64)
