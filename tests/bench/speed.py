"""Measures Tactus beside SleepECG and NeuroKit2, and prints a table. `./run bench` starts it."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import neurokit2
import numpy as np
import sleepecg
from numpy.typing import NDArray

BUILD = Path(__file__).resolve().parents[2] / "build"
CLI = BUILD / "bin" / "tactus-cli"
RATE_HZ = 360
PROCESSORS = sorted(os.sched_getaffinity(0))

Signal = NDArray[np.float64]


@contextmanager
def one_core() -> Iterator[None]:
    os.sched_setaffinity(0, PROCESSORS[-1:])
    yield
    os.sched_setaffinity(0, PROCESSORS)


def best_times(rounds: int, *jobs: Callable[[], object]) -> list[float]:
    """The jobs take turns, so that a slow spell of the machine falls on all."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def tactus(*arguments: object, under: tuple[str, ...] = ()) -> Callable[[], object]:
    def job() -> None:
        with tempfile.TemporaryFile() as out:
            done = subprocess.run([*under, CLI, *map(str, arguments)], stdout=out, stderr=subprocess.PIPE, check=False)
        if done.returncode != 0:
            sys.exit(done.stderr.decode())

    return job


def usage(*arguments: object) -> tuple[float, float]:
    """Processor seconds and peak MB, through GNU time: a child of this process would be charged with its memory."""
    with tempfile.NamedTemporaryFile("r") as note:
        tactus(*arguments, under=("/usr/bin/time", "-f", "%U %S %M", "-o", note.name))()
        user, system, kib = map(float, note.read().split())
        return user + system, kib * 1024 / 1e6


def row(work: str, figures: str, target: str = "", is_met: bool = True) -> bool:
    print(f"| {work} | {figures} | {target}{'' if is_met else ', MISSED'} |", flush=True)
    return is_met


def write_header(path: Path, rate_hz: int, frames: int, storage: str, names: list[str]) -> Path:
    lines = [f"{path.stem} {len(names)} {rate_hz} {frames}"]
    lines += [f"{path.stem}.dat {storage} 0 0 0 {name}" for name in names]
    path.write_text("\n".join(lines) + "\n")
    return path


def join_mitdb(data: Path, header: Path, days: int) -> Path:
    with header.with_suffix(".dat").open("wb") as joined:
        for part in sorted((data / "mitdb").glob("*.dat")) * days:
            joined.write(part.read_bytes())
        return write_header(header, RATE_HZ, joined.tell() // 3, "212 200 11 1024", ["MLII", "V1"])


def millivolts(path: Path, lead: int) -> Signal:
    """One of the two leads of a file in format 212."""
    frames = np.fromfile(path, np.uint8).reshape(-1, 3).astype(np.int16)
    counts = frames[:, 2 * lead] | (frames[:, 1] >> 4 * lead & 15) << 8
    return (((counts ^ 0x800) - 0x800) - 1024).astype(np.float64) / 200


def neurokit_waves(signal: Signal) -> None:
    clean = neurokit2.ecg_clean(signal, sampling_rate=RATE_HZ)
    _, peaks = neurokit2.ecg_peaks(clean, sampling_rate=RATE_HZ)
    neurokit2.ecg_delineate(clean, peaks, sampling_rate=RATE_HZ, method="prominence")


def against_peers(day: Path) -> Iterator[bool]:
    signal = millivolts(day.with_suffix(".dat"), 0)
    report = day.with_suffix(".pdf")
    with one_core():
        beats, events, printed, theirs = best_times(
            7,
            tactus("beats", day, "--lead", 0, "--no-waves"),
            tactus("events", day),
            tactus("report", day, report),
            lambda: sleepecg.detect_heartbeats(signal, RATE_HZ),
        )
        figures = f"{beats:.2f} s; SleepECG {sleepecg.__version__} {theirs:.2f} s; {theirs / beats:.1f} times"
        yield row("A day, `beats --no-waves`", figures, "12 times", theirs / beats >= 12)
        for command, ours, most in (("events", events, 2), ("report", printed, 2.5)):
            figures = f"{ours:.2f} s; {ours / theirs:.2f} times SleepECG's time"
            yield row(f"A day of two leads, `{command}`", figures, f"{most} times", ours / theirs <= most)

        ours, theirs = best_times(3, tactus("beats", day, "--lead", 0), lambda: neurokit_waves(signal))
        figures = f"{ours:.2f} s; NeuroKit2 {neurokit2.__version__} {theirs:.1f} s; {theirs / ours:.1f} times"
        yield row("A day, `beats`", figures, "25 times", theirs / ours >= 25)


def on_two_threads(data: Path, day: Path) -> Iterator[bool]:
    records = sorted((data / "mitdb").glob("*.hea"))
    for work, arguments in (
        ("A day of two leads, `events`", ("events", day)),
        ("A day of two leads, `report`", ("report", day, day.with_suffix(".pdf"))),
        (f"`analyze` of {len(records)} records", ("analyze", *records)),
    ):
        one, two = best_times(5, tactus(*arguments, "--jobs", 1), tactus(*arguments, "--jobs", 2))
        figures = f"{one:.2f} s on one, {two:.2f} s on two; {one / two:.2f} times"
        yield row(f"{work}, by threads", figures, "1.8 times", one / two >= 1.8)


def review(day: Path) -> Iterator[bool]:
    command = [
        "xvfb-run",
        "-a",
        "-s",
        "-screen 0 1920x1080x24",
        str(BUILD / "tests" / "window_bench"),
        "review",
        str(day),
    ]
    times = json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL).splitlines()[0])
    figures = f"{times['first_hour_s']:.2f} s; all in {times['finished_s']:.1f} s"
    yield row("Review of that day, the first hour's findings", figures, "1 s", times["first_hour_s"] < 1)
    yield row("Review of that day, opened again", f"{times['again_s']:.2f} s", "1 s", times["again_s"] < 1)


def over_ten_days(day: Path, days: Path) -> Iterator[bool]:
    """Ten runs of a day share the core with the long run. By turns, only the short one could dodge a slow spell."""
    for command, *options in (("beats", "--lead", "0"), ("events",)):
        with one_core(), ThreadPoolExecutor(1) as beside:
            long_run = beside.submit(usage, command, days, *options)
            one, small = np.mean([usage(command, day, *options) for _ in range(10)], axis=0)
            ten, large = long_run.result()
        figures = f"{ten / one:.1f} times a day's processor time; {large:.0f} MB, and {small:.0f} MB for a day"
        yield row(f"Ten days, `{command}`", figures, "11 times, 200 MB", ten / one <= 11 and large < 200)


def resting(data: Path) -> Iterator[bool]:
    records = sorted((data / "resting").glob("*.hea"))
    with one_core():
        (seconds,) = best_times(3, tactus("resting", *records))
    rate = len(records) / seconds
    yield row(f"`resting`, {len(records)} records in one call", f"{rate:.0f} a second", "100 a second", rate >= 100)


def live(data: Path, header: Path) -> Iterator[bool]:
    """The 16 leads are as many directions in the plane of one patient's two."""
    one, other = (millivolts(data / "mitdb" / "106.dat", lead)[: 100 * RATE_HZ] for lead in (0, 1))
    places = np.arange(90_000) * RATE_HZ / 1000
    angles = np.arange(16) * np.pi / 16
    leads = [np.interp(places, np.arange(len(one)), np.cos(a) * one + np.sin(a) * other) for a in angles]
    (1000 * np.stack(leads, axis=1)).astype("<i2").tofile(header.with_suffix(".dat"))
    write_header(header, 1000, len(places), "16 1000 16 0", [f"ECG{n}" for n in range(len(leads))])
    share, beats = subprocess.check_output([BUILD / "tests" / "live_bench", f"replay:{header}", "60"]).split()
    figures = f"{float(share):.1%} of a core; {int(beats)} beats in 60 s"
    yield row("Live, 16 leads at 1000 Hz", figures, "3%", float(share) < 0.03 and int(beats) > 0)


def reports_experiment(data: Path, folder: Path) -> Iterator[bool]:
    clips = []
    for record in sorted((data / "nsrdb").glob("*.hea")):
        clips.append(folder / record.name)
        tactus("convert", record, clips[-1], "--to", 10)()
    times = best_times(20, *(tactus("analyze", *clips, "--lead", 0, "--jobs", jobs) for jobs in (1, 2, 3)))
    (start,) = best_times(20, tactus("--version"))
    figures = f"{', '.join(f'{1000 * s:.0f}' for s in times)} ms, of which {1000 * start:.0f} ms start the program"
    yield row(f"{len(clips)} nsrdb records of 10 s; 1, 2 and 3 at a time", figures)


def main() -> int:
    warnings.simplefilter("ignore")
    data = Path(sys.argv[1])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if shutil.disk_usage(folder).free < 1.2e9:
            sys.exit(f"{folder}: the long records need 1.2 GB; name another place in TMPDIR")
        day = join_mitdb(data, folder / "day.hea", 1)
        print("| Work | Measured | Target |\n|---|---|---|")
        met = [*against_peers(day), *on_two_threads(data, day), *review(day), *resting(data)]
        met += over_ten_days(day, join_mitdb(data, folder / "days.hea", 10))
        met += [*live(data, folder / "live.hea"), *reports_experiment(data, folder)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
