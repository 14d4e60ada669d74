"""Tactus as a reader and a sender of Lab Streaming Layer, against pylsl. Start it with `run`, beside this file."""

import csv
import fcntl
import json
import os
import socket
import struct
import subprocess
import sys
import tempfile
import threading
import time
import unittest
from pathlib import Path

import numpy as np
import pylsl

RATE_HZ = 250

# No multiple of a sample, so that the peaks fall between samples.
BEAT_S = 0.8013
FIRST_BEAT_S = 0.5


def setUpModule():
    interfaces = [name for _, name in socket.if_nameindex()]
    assert not any(Path("/proc/net/route").read_text().splitlines()[1:]), (
        f"this network is not the test's own: {interfaces}"
    )
    set_interface_flags, up = 0x8914, 0x1
    with socket.socket() as any_socket:
        fcntl.ioctl(any_socket, set_interface_flags, struct.pack("16sH22x", b"lo", up))


def microvolts(time_s):
    """P, Q, R, S and T around the nearest beat."""
    since_s = (time_s - FIRST_BEAT_S + 0.3) % BEAT_S - 0.3
    waves = [(-0.16, 0.022, 130), (-0.03, 0.008, -120), (0, 0.011, 1100), (0.03, 0.008, -120), (0.25, 0.045, 300)]
    return sum(height * np.exp(-0.5 * ((since_s - at_s) / width_s) ** 2) for at_s, width_s, height in waves)


class Amplifier(threading.Thread):
    """An ECG among EEG channels, sent in chunks a tenth of a second late, with true stamps."""

    def __init__(self, name, lost=range(0)):
        super().__init__(daemon=True)
        info = pylsl.StreamInfo(name, "EEG", 3, RATE_HZ, pylsl.cf_float32, name)
        info.set_channel_labels(["Fp1", "ch2", "ECG"])
        info.set_channel_units("microvolts")
        self.outlet = pylsl.StreamOutlet(info)
        self.lost = lost
        self.stopped = threading.Event()
        self.started_s = pylsl.local_clock()
        self.start()

    def run(self):
        sent = 0
        while not self.stopped.wait(0.04):
            due = int((pylsl.local_clock() - self.started_s - 0.1) * RATE_HZ)
            for sample in range(sent, due):
                if sample not in self.lost:
                    self.outlet.push_sample(
                        [sample, 0, microvolts(sample / RATE_HZ)], self.started_s + sample / RATE_HZ
                    )
            sent = max(sent, due)

    def stop(self):
        self.stopped.set()
        self.join()
        self.outlet = None


def inlet_of(name):
    inlet = pylsl.StreamInlet(pylsl.resolve_byprop("name", name, timeout=60)[0], recover=False)
    inlet.open_stream(60)
    return inlet


def pull(inlet, count):
    pulled = [inlet.pull_sample(timeout=60) for _ in range(count)]
    return [sample for sample, _ in pulled], np.array([stamp_s for _, stamp_s in pulled])


class LslTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.environment = os.environ | {
            "TACTUS_LIBLSL": pylsl.lib.libpath,
            "XDG_CONFIG_HOME": str(self.folder),
            "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={self.folder}/no-bus",
        }

    def amplifier(self, *arguments, **settings):
        amplifier = Amplifier(*arguments, **settings)
        self.addCleanup(amplifier.stop)
        return amplifier

    def start(self, *arguments):
        command = [os.environ["TACTUS_CLI"], *map(str, arguments)]
        process = subprocess.Popen(
            command, env=self.environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        )
        self.enterContext(process)
        self.addCleanup(process.terminate)
        return process

    def cli(self, *arguments):
        process = self.start(*arguments)
        out, err = process.communicate(timeout=120)
        return process.returncode, out, err

    def test_beats_and_samples_come_with_their_true_times(self):
        amplifier = self.amplifier("Amp")
        self.start("monitor", "--bed", "A", "--source", "lsl:Amp", "--lsl")
        beats, signal = inlet_of("Tactus-A-beats"), inlet_of("Tactus-A-ecg")
        labels, stamps_s = pull(beats, 20)
        beat_numbers = (stamps_s - amplifier.started_s - FIRST_BEAT_S) / BEAT_S
        errors_ms = 1000 * BEAT_S * np.abs(beat_numbers - np.round(beat_numbers))
        print(f"beats: {errors_ms.mean():.2f} ms from their true times, at most {errors_ms.max():.2f}", file=sys.stderr)
        self.assertLess(errors_ms.max(), 2)
        self.assertEqual(set(np.diff(np.round(beat_numbers))), {1})
        self.assertEqual(labels[-1], ["N"])

        self.assertEqual(signal.info().type(), "ECG")
        self.assertEqual(signal.info().get_channel_labels(), ["Fp1", "ch2", "ECG"])
        self.assertEqual(signal.info().get_channel_units(), ["microvolts"] * 3)
        samples, stamps_s = pull(signal, 2000)
        numbers, _, ecg = np.array(samples).T
        np.testing.assert_array_equal(np.diff(numbers), 1)
        np.testing.assert_allclose(ecg, microvolts(numbers / RATE_HZ), atol=0.01)
        np.testing.assert_allclose(stamps_s - amplifier.started_s, numbers / RATE_HZ, atol=0.001)

    def test_an_alarm_is_sent_as_it_is_raised(self):
        self.start("monitor", "--source", "sim:normal?then=asystole&at=8", "--lsl")
        alarms = inlet_of("Tactus-1-alarms")
        while (alarm := alarms.pull_sample(timeout=60))[0][0] != "asystole":
            pass
        self.assertEqual(alarm[0], ["asystole", "on", "high"])
        self.assertLessEqual(alarm[1], pylsl.local_clock())

    def test_a_recording_has_the_ecg_among_the_channels_and_a_gap_for_what_was_lost(self):
        self.amplifier("Amp 2?", lost=range(2000, 2007))
        self.assertEqual(
            self.cli("record", "--source", "lsl:eeg", "--seconds", 10, "--out", self.folder / "r.tactus")[0], 0
        )
        channels = json.loads(self.cli("info", self.folder / "r.tactus")[1])["channels"]
        self.assertEqual(
            [(one["name"], one["unit"], one["kind"]) for one in channels],
            [("Fp1", "uV", "other"), ("ch2", "uV", "other"), ("ECG", "uV", "ecg")],
        )
        self.cli("convert", self.folder / "r.tactus", self.folder / "r.csv")
        numbers = [row["Fp1 [uV]"] for row in csv.DictReader((self.folder / "r.csv").read_text().splitlines())]
        first = int(float(numbers[0]))
        expected = [None if 2000 <= number < 2007 else number for number in range(first, first + len(numbers))]
        self.assertEqual([float(number) if number else None for number in numbers], expected)
        self.assertIn(None, expected)

    def test_a_lost_stream_is_an_alarm_until_it_is_back(self):
        amplifier = self.amplifier("Amp3")
        lines = map(json.loads, self.start("monitor", "--source", "lsl:Amp3", "--seconds", 100).stdout)
        next(line for line in lines if line.get("heart_rate_bpm") == 75)
        amplifier.stop()
        next(line for line in lines if (line.get("kind"), line.get("state")) == ("link-lost", "on"))
        self.amplifier("Amp3")
        next(line for line in lines if (line.get("kind"), line.get("state")) == ("link-lost", "off"))
        next(line for line in lines if line.get("heart_rate_bpm") == 75)

    def test_streams_are_listed_and_a_wrong_one_is_refused_in_one_line(self):
        self.amplifier("Left")
        self.amplifier("Right")
        markers = pylsl.StreamOutlet(pylsl.StreamInfo("Keys", "Markers", 1, 0, pylsl.cf_string, "keys"))
        time.sleep(0.5)
        listed = {one["name"]: one["is_signal"] for one in json.loads(self.cli("devices", "--lsl")[1])["lsl"]}
        self.assertLessEqual({"Left": True, "Right": True, "Keys": False}.items(), listed.items())
        for name, words in [("Keys", "no signal"), ("EEG", "several streams fit"), ("Nobody", "'Left'")]:
            status, _, err = self.cli("monitor", "--source", f"lsl:{name}")
            self.assertEqual(status, 1)
            self.assertRegex(err, f"^[^\n]*{words}[^\n]*\n$")
        del markers


if __name__ == "__main__":
    unittest.main()
