"""Where each database is published, and how its records become a folder of DATA."""

import re
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import wfdb
from download import Source, for_each, write_whole
from resting import lay_out_resting
from signals import add_noise, read_samples, write_annotations, write_record

Recipe = Callable[[Source, list[str], Path], None]

MITDB = "mitdb/1.0.0"
NSTDB = "nstdb/1.0.0"
LUDB_LEADS = ("i", "ii", "iii", "avr", "avl", "avf", "v1", "v2", "v3", "v4", "v5", "v6")
HANDHELD_RHYTHMS = {"N": "(N", "A": "(AFIB", "O": "(OTHER", "~": "(NOISE"}
ALARM_VERDICTS = {"True alarm": 1, "False alarm": 0}
ECG_LEAD = re.compile(r"I{1,3}|aV[RLF]|V\d?|MCL\d?", re.IGNORECASE)


def as_published(address: str, *extensions: str) -> Recipe:
    def lay_out(source: Source, records: list[str], folder: Path) -> None:
        def fetch(record: str) -> None:
            for extension in (*extensions, "hea"):  # The header comes last: it marks the record as whole.
                source.copy(f"{address}/{record}.{extension}", folder / f"{record}.{extension}")

        for_each(records, fetch)

    return lay_out


def lay_out_qtdb(source: Source, records: list[str], folder: Path) -> None:
    # The sudden-death records, sel30 to sel52, have no beat annotations.
    unannotated = [record for record in records if re.fullmatch(r"sel\d\d", record)]
    annotated = [record for record in records if record not in unannotated]
    as_published("qtdb/1.0.0", "dat", "q1c")(source, unannotated, folder)
    as_published("qtdb/1.0.0", "dat", "q1c", "atr")(source, annotated, folder)


def lay_out_nsrdb(source: Source, records: list[str], folder: Path) -> None:
    start, end = 10 * 60 * 128, 15 * 60 * 128

    def cut(name: str) -> None:
        # A frame of two 12-bit leads takes 3 bytes. The rest of the day is not fetched.
        with source.reading(f"nsrdb/1.0.0/{name}", ".hea", ".dat", ".atr", dat_limit=3 * end) as path:
            record = wfdb.rdrecord(str(path), sampfrom=start, sampto=end, physical=False)
            marks = wfdb.rdann(str(path), "atr", sampfrom=start, sampto=end - 1)
            write_annotations(folder / name, marks.sample - start, marks.symbol)
            write_record(folder / name, read_samples(record), record.fs, record.adc_gain, record.sig_name)

    for_each(records, cut)


def lay_out_handheld(source: Source, records: list[str], folder: Path) -> None:
    # The weights were fitted to the labels in the archive. REFERENCE-v3.csv, published beside it, revises a few.
    with source.reading("challenge-2017/1.0.0/training2017.zip") as path, zipfile.ZipFile(path) as archive:
        labels = dict(line.split(",") for line in archive.read("training2017/REFERENCE.csv").decode().split())
        for name in records:
            # A MATLAB 4 matrix of microvolts at 300 Hz, whose values start at byte 24.
            samples = np.frombuffer(archive.read(f"training2017/{name}.mat"), "<i2", offset=24)
            write_annotations(folder / name, [0], ["+"], [HANDHELD_RHYTHMS[labels[name]]])
            write_record(folder / name, samples.astype(np.int64).reshape(-1, 1), 300, [1000], ["I"])


def lay_out_alarms(source: Source, records: list[str], folder: Path) -> None:
    def cut(name: str) -> str:
        with source.reading(f"challenge-2015/1.0.0/training/{name}", ".hea", ".mat") as path:
            leads = [index for index, lead in enumerate(wfdb.rdheader(str(path)).sig_name) if ECG_LEAD.fullmatch(lead)]
            # Every alarm sounds at 300 s, though half of the records go on after it.
            record = wfdb.rdrecord(str(path), sampfrom=240 * 250, sampto=300 * 250, channels=leads, physical=False)
            row = f"{name},{record.comments[0]},{ALARM_VERDICTS[record.comments[1]]}\n"
            write_record(folder / name, read_samples(record), record.fs, record.adc_gain, record.sig_name)
        return row

    write_whole(folder / "alarms.csv", "".join(["record,alarm,true\n", *for_each(records, cut)]).encode())


def lay_out_noisy(source: Source, records: list[str], folder: Path) -> None:
    with source.reading(f"{NSTDB}/em", ".hea", ".dat") as path:
        noise = read_samples(wfdb.rdrecord(str(path), physical=False))
    for name in records:
        clean, snr_db = name.split("e")
        with source.reading(f"{MITDB}/{clean}", ".hea", ".dat", ".atr") as path:
            record = wfdb.rdrecord(str(path), physical=False)
            marks = wfdb.rdann(str(path), "atr")
            supraventricular = marks.sample[np.isin(marks.symbol, ["N", "L", "R", "A"])]
            mixed = add_noise(read_samples(record), noise, supraventricular, record.fs, int(snr_db))
            write_whole(folder / f"{name}.atr", path.with_suffix(".atr").read_bytes())
            write_record(folder / name, mixed, record.fs, record.adc_gain, record.sig_name)


RECIPES: dict[str, Recipe] = {
    "mitdb": as_published(MITDB, "dat", "atr"),
    "svdb": as_published("svdb/1.0.0", "dat", "atr"),
    "nsrdb": lay_out_nsrdb,
    "qtdb": lay_out_qtdb,
    "ludb": as_published("ludb/1.0.1/data", "dat", *LUDB_LEADS),
    "cudb": as_published("cudb/1.0.0", "dat", "atr"),
    "vfdb": as_published("vfdb/1.0.0", "dat", "atr"),
    "handheld": lay_out_handheld,
    "alarms": lay_out_alarms,
    "resting": lay_out_resting,
    "intervals": as_published("ltafdb/1.0.0", "atr"),
    "noisy": lay_out_noisy,
    "noise": as_published(NSTDB, "dat"),
}
LABEL_TABLES = {"alarms": ["alarms.csv"], "resting": ["labels.csv"]}
