"""Makes, from the simulated patient, the files that the reference pages take for granted, such as `100.hea`."""

import array
import contextlib
import functools
import subprocess
import tempfile
import threading
import wave
from pathlib import Path

from commands import PROGRAMS
from terminal import emulated_port, private_environment

RATE_HZ = 250
LOOP_S = 4  # one breath and five beats
USUAL_S = 320
NIGHT_S = 3700
RECORD_SUFFIXES = {".hea", ".edf", ".bdf", ".tactus", ".dcm", ".xml", ".csv", ".rr", ".txt"}


class StandIns(contextlib.ExitStack):
    def __init__(self):
        super().__init__()
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.env = private_environment(self.folder)
        self.lock = threading.Lock()

    def cli(self, *arguments):
        command = [PROGRAMS / "tactus-cli", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, check=True, env=self.env).stdout

    @functools.cached_property
    def loop(self):
        """Rows of leads II and V5, a pulse wave and breathing."""
        path = self.folder / "loop.csv"
        source = f"sim:normal?bpm=75&rate={RATE_HZ}&ppg=on&resp=on"
        self.cli("record", "--source", source, "--seconds", LOOP_S + 1.5, "--out", path)
        titles, *rows = (line.split(",") for line in path.read_text().splitlines())
        names = [title.split()[0] for title in titles]
        columns = [names.index(name) for name in ("II", "V5", "PPG", "Resp")]
        return [[row[column] for column in columns] for row in rows[RATE_HZ : (LOOP_S + 1) * RATE_HZ]]

    def table(self, titles, columns, seconds):
        rows = "".join(",".join(row[columns]) + "\n" for row in self.loop)
        return titles + rows * (seconds // LOOP_S)

    def record(self, path, *options):
        table = self.folder / "table.csv"
        if path.stem.startswith("bidmc"):
            table.write_text(self.table('"II, [mV]",V5 [mV],PLETH,RESP\n', slice(4), 60))
        else:
            seconds = NIGHT_S if path.name == "night.tactus" else USUAL_S
            table.write_text(self.table("MLII [mV],V5 [mV]\n", slice(2), seconds))
        self.cli("convert", table, path, "--rate", RATE_HZ, *options)

    def record_two_nodes(self, path):
        with contextlib.ExitStack() as nodes:
            ports = [nodes.enter_context(emulated_port("node", self.env)) for _ in range(2)]
            self.cli("record", *(f"--source=node:{port}?wait=0" for port in ports), "--seconds", 4, "--out", path)

    def __call__(self, path, reader):
        with self.lock:
            self.make(path, reader)

    def make(self, path, reader):
        """For the subcommand `reader`. Leaves no file if the name tells nothing of its content."""
        if reader == "sync" and path.suffix == ".tactus":
            self.record_two_nodes(path)
        elif path.name == "beats.csv":
            self.record(self.folder / "beats.edf")
            path.write_text(self.cli("beats", self.folder / "beats.edf"))
        elif path.name == "polls.csv":
            rows = (f"{i * 250_000},{(i * 250_000 + 5000) // 4000},{i * 250_000 + 10_000}\n" for i in range(400))
            path.write_text("sent_us,node_ticks,received_us\n" + "".join(rows))
        elif path.name == "finger.txt":
            path.write_text(self.table("", slice(2, 3), 20))
        elif path.suffix == ".wav":
            with wave.open(str(path), "wb") as sound:
                sound.setparams((1, 2, RATE_HZ, 0, "NONE", ""))
                sound.writeframes(array.array("h", (round(10_000 * float(row[0])) for row in self.loop * 5)))
        elif path.suffix in (".hea", ".atr"):
            self.record(path.with_suffix(".hea"), "--annotate")
        elif path.suffix in RECORD_SUFFIXES:
            self.record(path)
