import json
import signal
import subprocess
import sys
import tempfile
import threading
import tracemalloc
import unittest
from pathlib import Path

import numpy as np
import pandas as pd
import tactus
import wfdb
from support import DATA, needs_data, printed, printed_table


def rounding_of(column):
    return 0.5 if column == "period_ms" else 0.05 if column.endswith(("_ms", "_bpm")) else 0.0005


class Tables(unittest.TestCase):
    def assert_same(self, table, expected):
        frame = pd.DataFrame(table)
        self.assertEqual(list(frame.columns), list(expected.columns))
        self.assertGreater(len(expected), 0)
        for column in frame.columns:
            if table[column].dtype.kind == "U":
                self.assertEqual(list(frame[column]), list(expected[column].fillna("")), column)
            else:
                np.testing.assert_allclose(
                    frame[column], expected[column], 0, 1.01 * rounding_of(column), err_msg=column
                )


@needs_data
class AgainstTheCommandLine(Tables):
    def test_beats_of_an_array(self):
        header = DATA / "mitdb/100.hea"
        both = wfdb.rdrecord(str(header.with_suffix(""))).p_signal
        self.assert_same(tactus.beats(both[:, 0], 360), printed_table("beats", header, "--lead", 0))
        self.assert_same(tactus.beats(both, 360), printed_table("beats", header))
        self.assert_same(
            tactus.beats(both, 360, waves=False, lead=1), printed_table("beats", header, "--lead", 1, "--no-waves")
        )

    def test_events_of_a_file_and_of_intervals(self):
        header = DATA / "mitdb/201.hea"
        self.assert_same(tactus.events(header), printed_table("events", header))
        with tempfile.TemporaryDirectory() as folder:
            rr_ms = np.round(tactus.beats(header, waves=False)["rr_ms"][1:600])
            np.savetxt(Path(folder, "rr.txt"), rr_ms, "%d", header="RR (ms)", comments="")
            events = tactus.events(tactus.from_intervals(rr_ms))
            self.assert_same(events, printed_table("events", Path(folder, "rr.txt")))
        self.assertIn("af", events["kind"])

    def test_variability(self):
        header = DATA / "mitdb/100.hea"
        table = tactus.hrv(str(header), every_s=200, window_s=300, detrend=True, bands_hz=(0, 0.05, 0.15, 0.5))
        flags = "--every", 200, "--window", 300, "--detrend", "--bands", "0,0.05,0.15,0.5"
        self.assert_same(table, printed_table("hrv", header, *flags))

    def test_resting(self):
        header = sorted((DATA / "resting").glob("JS*.hea"))[0]
        expected = json.loads(printed("resting", header))
        result = tactus.resting(wfdb.rdrecord(str(header.with_suffix(""))).p_signal.T.copy().T, 500)
        self.assertEqual(list(result), list(expected))
        for key in ("rhythm", "findings", "statements"):
            self.assertEqual(result[key], expected[key])
        self.assertAlmostEqual(result["qt_ms"], expected["qt_ms"], delta=0.5)
        self.assertAlmostEqual(result["leads"]["V5"]["r_mv"], expected["leads"]["V5"]["r_mv"], delta=0.0005)

    def test_a_stream_in_any_blocks(self):
        header = DATA / "nsrdb/16265.hea"
        record = tactus.read(header)
        analyzer = tactus.Analyzer(128, [record.channels[0].name])
        samples = record.signal(0)
        cuts = np.sort(np.random.default_rng(1).integers(0, len(samples), 700))
        found = [analyzer.push(block) for block in np.split(samples, cuts)] + [analyzer.finish()]
        beats = {name: np.concatenate([one.beats[name] for one in found]) for name in found[0].beats}
        self.assert_same(beats, printed_table("beats", header, "--lead", 0, "--live").drop(columns="decided_s"))
        np.testing.assert_array_equal(np.concatenate([one.announced_s for one in found]), beats["time_s"])
        self.assertRaisesRegex(ValueError, "finished", analyzer.push, samples)

    def test_every_format_opens_with_its_modules(self):
        for path in [*(DATA / "files/formats").glob("*.dcm"), *(DATA / "files/formats").glob("*.mat")]:
            rate = ["--rate", 250] if path.suffix == ".mat" else []
            expected = json.loads(printed("info", path, *rate))["channels"]
            record = tactus.read(path, *rate[1:])
            self.assertEqual([one.name for one in record.channels], [one["name"] for one in expected])
            self.assertTrue(np.isfinite(record.signal(0)).any())

    def test_the_example_plots(self):
        example = Path(__file__).parents[2] / "docs/example/marked_strip.py"
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run([sys.executable, example, DATA / "mitdb/103.hea", Path(folder, "strip.png")], check=True)
            self.assertGreater(Path(folder, "strip.png").stat().st_size, 20000)


def spikes(seconds):
    return np.tile(np.exp(-(((np.arange(200) - 100) / 3) ** 2)), int(seconds * 1.25))


class Arrays(unittest.TestCase):
    def test_any_type_and_stride_gives_the_same_beats(self):
        counts = np.round(1000 * spikes(30))
        expected = tactus.beats(counts, 250, waves=False)["time_s"]
        np.testing.assert_allclose(np.diff(expected), 0.8, atol=1e-3)
        frozen = counts.copy()
        frozen.flags.writeable = False
        kinds = [counts.astype(kind) for kind in (np.float32, np.int16, np.int32, np.int64, np.uint16, ">f8")]
        for variant in [
            *kinds,
            frozen,
            list(counts),
            pd.Series(counts),
            counts[::-1].copy()[::-1],
            pd.DataFrame({"II": counts}),
        ]:
            np.testing.assert_array_equal(tactus.beats(variant, 250, waves=False)["time_s"], expected)

    def test_what_is_lost_is_a_gap(self):
        lost = (np.arange(7400) // 250 >= 10) & (np.arange(7400) // 250 < 15)
        for samples in (
            np.where(lost, np.nan, spikes(30)),
            np.where(lost, np.inf, spikes(30)),
            np.ma.array(spikes(30), mask=lost),
        ):
            gaps = pd.DataFrame(tactus.events(samples, 250)).query("kind == 'gap'")
            np.testing.assert_allclose(gaps[["start_s", "end_s"]], [[10, 15]], atol=0.3)

    def test_an_empty_signal_has_no_beats(self):
        self.assertEqual(pd.DataFrame(tactus.beats([], 250)).shape, (0, 32))

    def test_the_signal_is_not_copied(self):
        samples = np.stack([spikes(3600), spikes(3600)], axis=1)
        tracemalloc.start()
        record = tactus.from_array(samples[:, 1], 250)
        self.assertLess(tracemalloc.get_traced_memory()[1], samples.nbytes / 100)
        tracemalloc.stop()
        samples[0, 1] = 7
        del samples
        self.assertEqual(record.signal(0, to_s=1)[0], 7)

    def test_other_threads_run_meanwhile(self):
        # With no switching of its own, Python runs this thread before the end only if the analysis lets go.
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)
        record, done = tactus.from_array(spikes(20000), 250), []
        thread = threading.Thread(target=lambda: done.append(tactus.beats(record, threads=1)))
        thread.start()
        self.assertEqual(done, [])
        thread.join()
        self.assertEqual(len(done[0]["time_s"]), 25000)

    def test_a_signal_handler_can_stop_it(self):
        self.addCleanup(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, signal.default_int_handler))
        endless = np.broadcast_to(np.float32(0), 250 * 86400 * 300)
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        self.assertRaises(KeyboardInterrupt, tactus.beats, endless, 250)

    def test_bad_input_is_a_value_error_that_says_why(self):
        self.assertTrue(issubclass(tactus.InputError, ValueError))
        for words, call in [
            ("nowhere.edf", lambda: tactus.read("nowhere.edf")),
            ("needs its rate_hz", lambda: tactus.beats(spikes(5))),
            ("too few", lambda: tactus.beats(spikes(5), 20)),
            ("rate_hz is nan", lambda: tactus.beats(spikes(5), float("nan"))),
            ("a row for each sample", lambda: tactus.beats(np.zeros((2, 5000)), 250)),
            ("3 dimensions", lambda: tactus.beats(np.zeros((9, 2, 2)), 250)),
            ("real numbers", lambda: tactus.beats(["a", "b"], 250)),
            ("adult", lambda: tactus.beats(spikes(5), 250, patient_type="whale")),
            ("milliseconds", lambda: tactus.from_intervals([0.8, 0.9])),
            (r"rr_ms\[1\] is nan", lambda: tactus.from_intervals([800, np.nan])),
            ("edges must rise", lambda: tactus.hrv(spikes(5), 250, bands_hz=(0, 0.2, 0.1, 0.4))),
            ("above 0", lambda: tactus.hrv(spikes(5), 250, every_s=0)),
            ("no channel 'V1'", lambda: tactus.from_array(spikes(5), 250).signal("V1")),
            ("has 2 leads", lambda: tactus.Analyzer(250, 2).push(spikes(5))),
        ]:
            self.assertRaisesRegex(tactus.InputError, words, call)

    def test_a_wrong_unit_is_a_warning(self):
        self.assertWarnsRegex(tactus.InputWarning, "too small", tactus.beats, spikes(60) / 1000, 250)
