"""Beds and stations, through Debian's mosquitto."""

import json
import re
import signal
import subprocess
import time
from pathlib import Path

from support import Ward, eventually

ASYSTOLE = "sim:normal?then=asystole&at=8"


def without_arrival(line):
    return {key: value for key, value in line.items() if key != "came_s"}


class Messages(Ward):
    def test_a_subscriber_and_a_station_get_the_lines_of_the_bed(self):
        self.broker()
        name = 'Room 2/+#"é'
        subscriber = self.subscriber('tactus/Room 2%2F%2B%23"é/#')
        station = self.monitor("--station", self.url)
        bed = self.monitor("--bed", name, "--source", ASYSTOLE, "--subject", "S-17", "--publish", self.url)
        alarm = without_arrival(bed.wait_for(kind="asystole"))
        for reader in subscriber, station:
            self.assertEqual(without_arrival(reader.wait_for(kind="asystole")), alarm)
            reader.wait_for(**without_arrival(bed.lines(type="readings")[6]))
            reader.wait_for(**without_arrival(bed.lines(type="beat")[4]))
        waves = subscriber.lines(type="waveform", lead="II", unit="mV")
        self.assertEqual(
            [wave["first_sample"] + len(wave["values"]) for wave in waves[:-1]],
            [wave["first_sample"] for wave in waves[1:]],
        )
        self.assertGreater(max(value for wave in waves for value in wave["values"]), 0.7)
        self.assertNotIn("S-17", str(subscriber.output))

        stored = self.subscriber("tactus/+/alarm/asystole", "-F", "%j").wait_for()
        self.assertEqual((stored["retain"], stored["qos"], json.loads(stored["payload"])), (1, 1, alarm))
        self.monitor("--station", self.url).wait_for(kind="asystole", state="on")
        bed.end()
        station.wait_for(kind="link-lost", state="on", bed=name)
        self.assertEqual(station.changes(kind="asystole"), [("asystole", "on"), ("asystole", "unknown")])

        # The next run of that bed ends what the last one left on.
        self.monitor("--bed", name, "--source", "sim:normal", "--publish", self.url)
        subscriber.wait_for(kind="asystole", state="off")
        station.wait_for(kind="link-lost", state="off")
        self.assertEqual(station.changes(kind="duplicate-bed"), [])

    def test_stored_and_damaged_messages_give_no_number(self):
        self.broker()
        self.publish("tactus/old/readings", {"type": "readings", "bed": "old", "heart_rate_bpm": 66}, "-r")
        station = self.monitor("--station", self.url)
        station.wait_for(bed="old", kind="link-lost", state="on")
        self.publish("tactus/a/readings", {"type": "readings", "bed": "b", "heart_rate_bpm": 66})
        self.publish("tactus/a/readings", "{")
        self.publish("tactus/a/readings", {"heart_rate_bpm": 66, "rhythm": "x" * 100_000})
        self.publish("tactus/c/readings", {"type": "readings", "bed": "c", "time_s": 1, "heart_rate_bpm": 77})
        station.wait_for(bed="c", heart_rate_bpm=77)
        self.assertEqual(station.lines(heart_rate_bpm=66), [])
        self.assertEqual(station.end(signal.SIGTERM), 0)
        self.assertIn("tactus/a/readings: it names another bed", str(station.messages))

    def test_wrong_usage(self):
        for arguments, words in (
            (["--source", "sim:normal", "--publish", self.url], "needs a --bed NAME"),
            (["--source", "sim:normal", "--station", self.url], "no beds of its own"),
            (["--station", "mqtt://a:b@127.0.0.1"], "must hold no password"),
            (["--source", "sim:normal", "--web-listen", "127.0.0.1"], "needs --web"),
        ):
            outcome = self.run_cli("monitor", *arguments)
            self.assertEqual(outcome.returncode, 2)
            self.assertIn(words, outcome.stderr)


class Names(Ward):
    def test_two_beds_of_one_name_alarm_everywhere(self):
        self.broker()
        station = self.monitor("--station", self.url)
        twins = [
            self.monitor("--bed", "a", "--source", source, "--publish", self.url)
            for source in ("sim:normal", "sim:normal?bpm=60")
        ]
        for program in *twins, station:
            program.wait_for(kind="duplicate-bed", state="on")
        for twin in twins:
            twin.wait_for(rhythm="Sinus rhythm")
        self.assertEqual(station.lines(rhythm="Sinus rhythm"), [])
        twins[0].end()
        for program in twins[1], station:
            program.wait_for(kind="duplicate-bed", state="off")
        self.assertAlmostEqual(station.wait_for(rhythm="Sinus rhythm")["heart_rate_bpm"], 60, delta=3)

    def test_a_bed_takes_only_the_acknowledgements_that_it_allows(self):
        self.broker()
        statuses = self.subscriber("tactus/+/status", "-F", "%j")
        for name, options in ("strict", []), ("lenient", ["--allow-acknowledge"]), ("other", ["--allow-acknowledge"]):
            self.monitor("--bed", name, "--source", "sim:af", "--limit", "hr-high=60", "--publish", self.url, *options)

        def last(name):
            message = statuses.lines(topic=f"tactus/{name}/status")[-1]
            return message["properties"]["user-properties"]["sender"], json.loads(message["payload"])["alarms"]

        for name in "strict", "other", "lenient":
            statuses.wait_for(topic=f"tactus/{name}/status")
            eventually(lambda name=name: last(name)[1])
            self.publish(
                f"tactus/{name}/acknowledge", {"to": last("lenient" if name == "other" else name)[0], "up_to_id": 99}
            )
        eventually(lambda: any(alarm["acknowledged"] for alarm in last("lenient")[1]))
        self.assertFalse(any(alarm["acknowledged"] for name in ("strict", "other") for alarm in last(name)[1]))


class Outage(Ward):
    def test_a_minute_without_the_broker_loses_nothing(self):
        broker = self.broker()
        subscriber = self.subscriber("tactus/+/alarm/#")
        station = self.monitor("--station", self.url)
        out = self.folder / "a.tactus"
        beds = self.monitor(
            "--bed",
            "a",
            "--source",
            "sim:normal?then=asystole&at=20",
            "--out",
            out,
            "--bed",
            "b",
            "--source",
            "sim:vt?then=normal&at=25",
            "--publish",
            self.url,
        )
        station.wait_for(bed="a", type="readings")
        broker.end()
        time.sleep(60)
        self.assertIn(("asystole", "on"), beds.changes(bed="a"))
        self.assertIn(("vt", "off"), beds.changes(bed="b"))
        self.assertEqual(station.changes(bed=None), [("broker-lost", "on")])
        self.broker()
        for name in "ab":
            for reader in beds, station, subscriber:
                reader.wait_for(bed=name, kind="broker-lost", state="off")
            self.assertEqual(subscriber.changes(bed=name), beds.changes(bed=name))
            self.assertEqual(
                [change for change in station.changes(bed=name) if change[0] != "link-lost"], beds.changes(bed=name)
            )
            self.assertEqual(station.changes(bed=name, kind="link-lost"), [("link-lost", "on"), ("link-lost", "off")])
        self.assertEqual(beds.end(signal.SIGTERM), 0)
        info = json.loads(self.run_cli("info", out).stdout)
        self.assertEqual(info["gaps"], [])
        self.assertGreater(info["duration_s"], beds.lines(type="readings")[-1]["time_s"] - 0.5)


class Secured(Ward):
    def test_the_set_up_of_the_manual(self):
        manual = (Path(__file__).parents[2] / "docs/mqtt.md").read_text()
        rules = re.search(r"```acl\n(.*?)```", manual, re.DOTALL)[1]
        certificate, key = self.certificate("broker")
        passwords = self.write("passwords", "a:first\nb:second\nstation:third\n")
        subprocess.run(["mosquitto_passwd", "-U", passwords], check=True)
        self.broker(
            f"certfile {certificate}\nkeyfile {key}\npassword_file {passwords}\nacl_file {self.write('acl', rules)}"
        )

        def bed(name, user, password, host="127.0.0.1", authority=certificate):
            trust = ["--broker-ca", authority] if authority else []
            return self.monitor(
                "--bed",
                name,
                "--source",
                "sim:normal",
                "--publish",
                f"mqtts://{user}@{host}:{self.port}",
                *trust,
                TACTUS_MQTT_PASSWORD=password,
            )

        station = self.monitor(
            "--station",
            f"mqtts://station@127.0.0.1:{self.port}",
            "--broker-ca",
            certificate,
            "--password-file",
            self.write("own", "third\r\n"),
        )
        good = bed("a", "a", "first")
        for program, words in (
            (bed("c", "b", "second"), "does not pass this bed's messages on"),
            (bed("b", "b", "wrong"), "refused: not authorized"),
            (bed("b", "b", "second", authority=None), "certificate is not trusted"),
            (bed("b", "b", "second", authority=self.certificate("stranger")[0]), "certificate is not trusted"),
            (bed("b", "b", "second", host="localhost"), "for another name"),
        ):
            self.assertIn(words, program.wait_for(kind="broker-lost", state="on")["text"])
        station.wait_for(bed="a", rhythm="Sinus rhythm")
        self.assertEqual({line["bed"] for line in station.lines()}, {"a"})
        self.assertEqual(good.changes(), [])
