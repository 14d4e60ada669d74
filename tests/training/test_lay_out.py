"""Runs lay_out_databases.py against a small mirror of PhysioNet, rebuilt from the records in TACTUS_DATA."""

import csv
import functools
import http.server
import os
import re
import shutil
import struct
import subprocess
import sys
import tempfile
import threading
import unittest
import zipfile
from pathlib import Path

if not os.environ.get("TACTUS_DATA"):
    raise unittest.SkipTest("TACTUS_DATA does not name the folder of databases")

import numpy as np
import wfdb

DATA = Path(os.environ["TACTUS_DATA"])
TRAINING = Path(__file__).resolve().parents[2] / "resources" / "training"

COPIED = {
    "mitdb": ("mitdb/1.0.0", ["118", "119"]),
    "svdb": ("svdb/1.0.0", ["800"]),
    "qtdb": ("qtdb/1.0.0", ["sel102", "sel33"]),
    "ludb": ("ludb/1.0.1/data", ["1"]),
    "cudb": ("cudb/1.0.0", ["cu01"]),
    "vfdb": ("vfdb/1.0.0", ["418"]),
    "intervals": ("ltafdb/1.0.0", ["00"]),
    "noise": ("nstdb/1.0.0", ["em", "ma"]),
}
HANDHELD = {"A00001": "N", "A00004": "A", "A00008": "O", "A00022": "~"}
PTB_XL = {
    "00002_hr": {"NORM": 80.0, "SBRAD": 0.0},
    "00017_hr": {"AFLT": 100.0, "ABQRS": 0.0, "AFIB": 0.0},
    "00169_hr": {"IRBBB": 100.0, "SR": 0.0},
    "00287_hr": {"ASMI": 50.0, "CLBBB": 100.0, "PVC": 100.0, "SR": 0.0},
    "00316_hr": {"PVC": 100.0, "PAC": 0.0, "SARRH": 0.0},
}
CHAPMAN = {"WFDBRecords/01/010/": ["JS00001", "JS00002", "JS00005"], "WFDBRecords/02/020/": ["JS01156"]}
RECORDS = {database: names for database, (_, names) in COPIED.items()} | {
    "nsrdb": ["16265"],
    "handheld": list(HANDHELD),
    "alarms": ["a103l", "b269l"],
    "resting": [*PTB_XL, *(name for names in CHAPMAN.values() for name in names)],
    "noisy": ["118e06", "119e06"],
}


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def read_record(path: Path) -> wfdb.Record:
    return wfdb.rdrecord(str(path), physical=False)


def files_of(folder: Path, names: list[str]) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for name in names for path in folder.glob(f"{name}.*")}


def put(folder: Path, files: dict[str, bytes]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)


def as_matlab(name: str, rate: int, samples: np.ndarray, signals: list[tuple[str, str]], notes: str) -> dict:
    """A record as the Challenges publish it: a MATLAB 4 matrix, which the header reads from byte 24."""
    header = f"{name} {len(signals)} {rate} {len(samples)}\n"
    header += "".join(f"{name}.mat 16+24 {gain} 16 0 0 0 0 {lead}\n" for gain, lead in signals)
    matrix = struct.pack("<5i4s", 30, len(signals), len(samples), 0, 4, b"val") + samples.astype("<i2").tobytes()
    return {f"{name}.hea": (header + notes).encode(), f"{name}.mat": matrix}


def mirror_nsrdb(folder: Path, name: str) -> None:
    start, end = 600 * 128, 900 * 128
    signals = "".join(f"{name}.dat 212 0 12 0 0 0 0 ECG{lead}\n" for lead in (1, 2))
    samples = b"\x11" * 3 * start + (DATA / "nsrdb" / f"{name}.dat").read_bytes() + b"\x22" * 3 * start
    put(folder, {f"{name}.hea": f"{name} 2 128 {end + start}  8:04:00\n{signals}".encode(), f"{name}.dat": samples})
    marks = wfdb.rdann(str(DATA / "nsrdb" / name), "atr")
    times = np.array([start - 1, *(marks.sample + start), end])
    wfdb.wrann(name, "atr", times, ["V", *marks.symbol, "V"], write_dir=str(folder))


def mirror_handheld(folder: Path) -> None:
    folder.mkdir(parents=True)
    with zipfile.ZipFile(folder / "training2017.zip", "w") as archive:
        archive.writestr("training2017/REFERENCE.csv", "".join(f"{name},{HANDHELD[name]}\n" for name in HANDHELD))
        for name in HANDHELD:
            samples = read_record(DATA / "handheld" / name).d_signal
            for file, content in as_matlab(name, 300, samples, [("1000/mV", "ECG")], "").items():
                archive.writestr(f"training2017/{file}", content)


def mirror_alarms(folder: Path) -> None:
    put(folder, files_of(DATA / "files" / "wfdb", ["a103l"]))  # This one is at hand as it was published.
    label = next(row for row in read_table(DATA / "alarms" / "alarms.csv") if row["record"] == "b269l")
    record = read_record(DATA / "alarms" / "b269l")
    samples = np.pad(record.d_signal, ((240 * 250, 30 * 250), (0, 1)), constant_values=7)
    signals = [(f"{gain}/mV", lead) for gain, lead in zip(record.adc_gain, record.sig_name, strict=True)]
    notes = f"#{label['alarm']}\n#{label['true'] == '1'} alarm\n"
    put(folder, as_matlab("b269l", 250, samples, [*signals, ("100/mmHg", "ABP")], notes))


def mirror_resting(ptb_xl: Path, chapman: Path) -> None:
    put(ptb_xl / "records500" / "00000", files_of(DATA / "resting", list(PTB_XL)))
    rows = "".join(f'{int(name[:5])},"{codes}",records500/00000/{name}\n' for name, codes in PTB_XL.items())
    put(ptb_xl, {"ptbxl_database.csv": f"ecg_id,scp_codes,filename_hr\n{rows}".encode()})
    put(chapman, {"RECORDS": "\n".join(CHAPMAN).encode()})
    for folder, names in CHAPMAN.items():
        put(chapman / folder, files_of(DATA / "resting", names) | {"RECORDS": "\n".join(names).encode()})


class Mirror(http.server.SimpleHTTPRequestHandler):
    requested: list[str] = []
    breaks_off = ""

    def copyfile(self, source, target) -> None:
        Mirror.requested.append(self.path)
        try:
            target.write(source.read(100 if self.path == Mirror.breaks_off else -1))
        except ConnectionError:
            pass  # The script hangs up on nsrdb once it has the minutes it needs.

    def log_message(self, *_) -> None:
        pass


class RecordList(unittest.TestCase):
    def test_lists_exactly_the_records_in_the_data(self) -> None:
        listed = [(row["database"], row["record"]) for row in read_table(TRAINING / "records.csv")]
        present = [(database, path.stem) for database in RECORDS for path in (DATA / database).glob("*.hea")]
        self.assertEqual(sorted(listed), sorted(present))

    def test_folds_follow_the_patient(self) -> None:
        for row in read_table(TRAINING / "records.csv"):
            if row["database"] == "noise":
                self.assertEqual(row["fold"], "")
                continue
            patient = int(re.search(r"\d+", row["record"])[0])
            mixed = (201 if patient == 202 else patient) * 0x9E3779B97F4A7C15 % 2**64
            self.assertEqual(row["fold"], str((mixed >> 40) % 4), row)


class LayOut(unittest.TestCase):
    @classmethod
    def setUpClass(cls) -> None:
        cls.root = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.mirror = cls.root / "mirror"
        for database, (address, names) in COPIED.items():
            put(cls.mirror / address, files_of(DATA / database, names))
        mirror_nsrdb(cls.mirror / "nsrdb/1.0.0", "16265")
        mirror_handheld(cls.mirror / "challenge-2017/1.0.0")
        mirror_alarms(cls.mirror / "challenge-2015/1.0.0/training")
        mirror_resting(cls.mirror / "ptb-xl/1.0.3", cls.mirror / "ecg-arrhythmia/1.0.0")

        # The script reads the list beside it, so a copy runs with a shorter one.
        shutil.copytree(TRAINING, cls.root / "script")
        rows = "".join(f"{database},{name},0\n" for database, names in RECORDS.items() for name in names)
        put(cls.root / "script", {"records.csv": f"database,record,fold\n{rows}".encode()})

        server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Mirror, directory=cls.mirror))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        cls.addClassCleanup(server.server_close)
        cls.addClassCleanup(server.shutdown)
        cls.base = f"http://127.0.0.1:{server.server_port}"

        cls.result = cls.root / "result"
        run = cls.run_script(cls.result, cls.base)
        if run.returncode != 0:
            raise AssertionError(run.stderr)

    @classmethod
    def run_script(cls, data: Path, base: str, *options: str, flags: tuple = ()) -> subprocess.CompletedProcess:
        script = cls.root / "script" / "lay_out_databases.py"
        command = [sys.executable, *flags, script, data, "--from", base, *options]
        return subprocess.run(command, capture_output=True, text=True, timeout=60, env=os.environ | {"no_proxy": "*"})

    def test_published_files_arrive_unchanged(self) -> None:
        for database in [*COPIED, "resting"]:
            with self.subTest(database):
                names = RECORDS[database]
                self.assertTrue(files_of(self.result / database, names) == files_of(DATA / database, names))

    def test_derived_records_have_the_same_samples_and_annotations(self) -> None:
        for database in ("nsrdb", "handheld", "alarms", "noisy"):
            for name in RECORDS[database]:
                with self.subTest(name):
                    made, known = (read_record(root / database / name) for root in (self.result, DATA))
                    np.testing.assert_array_equal(made.d_signal, known.d_signal)
                    for field in ("fs", "sig_name", "adc_gain", "baseline", "units", "init_value"):
                        self.assertEqual(getattr(made, field), getattr(known, field), field)
                    self.assertEqual(*([total % 65536 for total in each.checksum] for each in (made, known)))
                    if database != "alarms":
                        made, known = (wfdb.rdann(str(root / database / name), "atr") for root in (self.result, DATA))
                        np.testing.assert_array_equal(made.sample, known.sample)
                        self.assertEqual((made.symbol, made.aux_note), (known.symbol, known.aux_note))

    def test_labels_are_the_same(self) -> None:
        unpublished = {"qrs_ms": "", "qt_ms": "", "qrs_axis_deg": ""}
        for database, table, blank in (("alarms", "alarms.csv", {}), ("resting", "labels.csv", unpublished)):
            known = [row | blank for row in read_table(DATA / database / table) if row["record"] in RECORDS[database]]
            self.assertEqual(read_table(self.result / database / table), known)

    def test_a_second_run_fetches_nothing_and_only_the_databases_remain(self) -> None:
        Mirror.requested.clear()
        self.assertEqual(self.run_script(self.result, self.base).returncode, 0)
        self.assertEqual(Mirror.requested, [])
        self.assertEqual(sorted(path.name for path in self.result.iterdir()), sorted(RECORDS))

    def test_a_missing_file_is_named_in_one_line(self) -> None:
        run = self.run_script(self.root / "missing", f"{self.base}/empty", "--only", "svdb")
        self.assertEqual(run.returncode, 1)
        self.assertEqual(run.stderr, f"{self.base}/empty/svdb/1.0.0/800.dat: HTTP 404 File not found\n")

    def test_a_damaged_file_is_named_and_not_kept(self) -> None:
        damaged, data = self.root / "damaged", self.root / "from-damaged"
        put(damaged / "challenge-2017/1.0.0", {"training2017.zip": b"<html>"})
        run = self.run_script(data, damaged.as_uri(), "--only", "handheld")
        self.assertRegex(run.stderr, r"\Afile://.*/training2017\.zip: not as expected .*\n\Z")
        self.assertEqual(list(data.rglob("*.zip")), [])

    def test_goes_on_after_a_download_broke_off(self) -> None:
        data = self.root / "resumed"
        Mirror.breaks_off = "/svdb/1.0.0/800.atr"
        run = self.run_script(data, self.base, "--only", "svdb")
        Mirror.breaks_off = ""
        self.assertEqual(run.stderr, f"{self.base}/svdb/1.0.0/800.atr: the file broke off after 100 bytes\n")
        self.assertEqual(list(data.rglob("800.atr")), [])
        self.assertFalse((data / "svdb").exists())

        Mirror.requested.clear()
        self.assertEqual(self.run_script(data, self.base, "--only", "svdb").returncode, 0)
        self.assertEqual(Mirror.requested, ["/svdb/1.0.0/800.atr", "/svdb/1.0.0/800.hea"])
        self.assertTrue(files_of(data / "svdb", ["800"]) == files_of(DATA / "svdb", ["800"]))

    def test_says_which_packages_to_install(self) -> None:
        run = self.run_script(self.root / "bare", self.base, flags=("-S", "-E"))
        self.assertEqual(run.returncode, 1)
        self.assertIn("pip install numpy wfdb", run.stderr)
