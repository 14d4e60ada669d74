"""Measures a station with many beds, all on this computer: station.py [BEDS]

Each bed is a real one, which replays one lead that ends in asystole. They start at different places, so their alarms
spread over some seconds.
"""

import json
import os
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import ExitStack
from pathlib import Path

CLI = str(Path(__file__).parents[2] / "build/bin/tactus-cli")
BEDS_A_PROGRAM = 25
RECORD_S = 50
SPREAD_S = 10

Arrivals = dict[str, float]


def note_alarms(program: "subprocess.Popen[str]", arrivals: Arrivals, others: list[str]) -> None:
    assert program.stdout
    for text in program.stdout:
        now_s = time.monotonic()
        if text.startswith('{"type":"alarm"') and (line := json.loads(text))["state"] == "on":
            arrivals.setdefault(line["bed"], now_s) if line["kind"] == "asystole" else others.append(line["kind"])


def processor_s(program: "subprocess.Popen[str]") -> float:
    fields = Path(f"/proc/{program.pid}/stat").read_text().split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


def figure_of(program: "subprocess.Popen[str]", file: str, name: str) -> int:
    lines = Path(f"/proc/{program.pid}/{file}").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(name))


def write_record(folder: Path) -> Path:
    """Half a minute of beats, and then none."""
    whole, lead = folder / "whole.csv", folder / "lead.csv"
    source = "sim:normal?rate=250&then=asystole&at=35"
    subprocess.run([CLI, "record", "--source", source, "--seconds", str(RECORD_S), "--out", whole], check=True)
    rows = [line.split(",") for line in whole.read_text().splitlines()]
    lead.write_text("".join(f"{row[0]},{row[2]}\n" for row in rows))
    return lead


def measure(beds: int, folder: Path, programs: ExitStack) -> None:
    def start(*arguments: str, arrivals: Arrivals | None = None) -> "subprocess.Popen[str]":
        program = subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True)
        programs.callback(program.kill)
        if arrivals is not None:
            threading.Thread(target=note_alarms, args=(program, arrivals, others), daemon=True).start()
        return program

    record = write_record(folder)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    (folder / "broker.conf").write_text(f"listener {port} 127.0.0.1\nallow_anonymous true\nlog_type error\n")
    url = f"mqtt://127.0.0.1:{port}"
    raised: Arrivals = {}
    at_station: Arrivals = {}
    at_subscriber: Arrivals = {}
    others: list[str] = []
    broker = start("/usr/sbin/mosquitto", "-c", str(folder / "broker.conf"))
    time.sleep(1)
    station = start(CLI, "monitor", "--station", url, arrivals=at_station)
    start(
        "mosquitto_sub", "-h", "127.0.0.1", "-p", str(port), "-q", "1", "-t", "tactus/+/alarm/#", arrivals=at_subscriber
    )
    publishers = []
    for first in range(0, beds, BEDS_A_PROGRAM):
        arguments = []
        for bed in range(first, min(first + BEDS_A_PROGRAM, beds)):
            arguments += ["--bed", str(bed), "--source", f"replay:{record}?start={SPREAD_S * bed / beds:.2f}"]
        publishers.append(start(CLI, "monitor", *arguments, "--publish", url, arrivals=raised))

    time.sleep(10)
    parts = {"station": [station], "broker": [broker], "beds": publishers}
    before_s = {name: sum(map(processor_s, part)) for name, part in parts.items()}
    before_bytes = figure_of(station, "io", "rchar")
    time.sleep(15)
    print(f"{beds} beds; the station reads {(figure_of(station, 'io', 'rchar') - before_bytes) / 15e3:.0f} kB a second")
    for name, part in parts.items():
        share = (sum(map(processor_s, part)) - before_s[name]) / 15
        print(f"{name}: {share:.1%} of a core, {sum(figure_of(one, 'status', 'VmRSS') for one in part) / 1e3:.0f} MB")
    early = sorted(set(others))
    time.sleep(RECORD_S - 25 - 3)
    for name, arrivals in ("station", at_station), ("mosquitto_sub", at_subscriber):
        delays_ms = [1000 * (arrivals[bed] - raised[bed]) for bed in arrivals]
        lateness = f"median {statistics.median(delays_ms):.0f} ms and worst {max(delays_ms):.0f} ms"
        print(f"{name}: {len(delays_ms)} of {len(raised)} alarms, {lateness} after the bed's own line")
    print("other alarms before those:", early or "none")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        os.environ["XDG_CONFIG_HOME"] = name
        measure(int(sys.argv[1]) if len(sys.argv) > 1 else 200, Path(name), stack)
