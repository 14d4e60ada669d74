#!/usr/bin/env python3
"""Make the example records of a walk-through from the simulated patient. tactus-cli must be on the PATH.

`tactus-cli record` takes as long as its recording, and the simulator changes its rhythm only once. So this reads
pieces from an emulated board that runs faster than real time, and joins them between two beats.
"""

import argparse
import itertools
import math
import os
import shutil
import subprocess
import tempfile
import termios
import threading
import tty
from dataclasses import dataclass
from pathlib import Path

RATE_HZ = 250
LEADS = {"II": 1, "V1": 6}  # their columns among the simulator's twelve
R_WAVE_UV = 700  # in lead II, only a QRS complex is taller
LONGEST_PAUSE_S = 4
P_TO_R_S = 0.25
R_TO_T_END_S = 0.42
SETTLING_S = 0.5
SPEEDS = (400, 150, 50, 15, 5)  # times real time; the samples are the same at each

Frame = list[int]  # a sample of each lead, in microvolts


@dataclass(frozen=True)
class Piece:
    rhythm: str
    bpm: float
    seconds: float
    first_rr_s: float | None = None  # from the last beat of the piece before; by default one beat at `bpm`
    settings: str = "breathing=2"
    mark: str = ""


def ventricular(beats: int, bpm: float, after_s: float = 0.52) -> Piece:
    # The simulator's first beat begins at 0.25 s.
    return Piece("vt", bpm, 0.25 + (beats - 0.5) * 60 / bpm, after_s)


def holter() -> list[Piece]:
    """Half an hour with six single PVCs, a couplet, a run of eight, five minutes of AF and a pause of 3.2 s."""
    pieces = [Piece("normal", 72, 90)]
    for bpm in (70, 67, 65, 68, 71, 74):
        pieces += [ventricular(1, 140), Piece("normal", bpm, 90, first_rr_s=120 / bpm - 0.52)]
    return [
        *pieces,
        ventricular(2, 140),
        Piece("normal", 78, 120, first_rr_s=1.1),
        ventricular(8, 160),
        Piece("normal", 80, 180, first_rr_s=1.1),
        Piece("af", 95, 300),
        Piece("normal", 62, 180, first_rr_s=3.2),
        Piece("normal", 66, 180),
        Piece("normal", 70, 200),
    ]


def subject(bpm: float, depth: float, has_pvc: bool = False) -> list[Piece]:
    """Five minutes at 15 breaths a minute, and five at 6 that are twice as deep."""
    rest = f"breaths=15&breathing={depth}"
    paced = Piece("normal", bpm, 300, settings=f"breaths=6&breathing={2 * depth}", mark="slow breathing")
    if not has_pvc:
        return [Piece("normal", bpm, 300, settings=rest, mark="rest"), paced]
    return [
        Piece("normal", bpm, 120, settings=rest, mark="rest"),
        ventricular(1, 140),
        Piece("normal", bpm, 179, first_rr_s=120 / bpm - 0.52, settings=rest),
        paced,
    ]


EXAMPLES = {
    "holter": {"holter.edf": holter()},
    "study": {
        "demo-1.edf": subject(60, 2, has_pvc=True),
        "demo-2.edf": subject(68, 1.5),
        "demo-3.edf": subject(75, 1),
    },
}


def read_emulator(source: str, seconds: float, speed: int) -> list[Frame] | None:
    """None if this computer is too slow or too busy for that speed, at which the emulator falls ever further behind."""
    count = round(seconds * RATE_HZ)
    command = ["tactus-cli", "emulate", "text", "--from", source, "--speed", str(speed), "--any-baud"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as board:
        deadline = threading.Timer(1 + 2 * seconds / speed, board.kill)
        try:
            assert board.stdout and board.stderr
            if not (path := board.stdout.readline().strip()):
                raise SystemExit(board.stderr.read())
            with open(os.open(path, os.O_RDONLY | os.O_NOCTTY), "rb") as port:
                tty.setraw(port.fileno(), when=termios.TCSANOW)
                deadline.start()
                rows = [line.split(b",") for line in itertools.islice(port, count) if line.endswith(b"\n")]
        except OSError:
            return None
        finally:
            deadline.cancel()
            board.kill()
    return [[int(row[column]) for column in LEADS.values()] for row in rows] if len(rows) == count else None


def simulate(piece: Piece, seed: int) -> list[Frame]:
    """The piece's beats, and then a flat line from which a pause can be cut."""
    source = (
        f"sim:{piece.rhythm}?bpm={piece.bpm}&{piece.settings}&then=asystole&at={piece.seconds}"
        f"&noise=0.01&rate={RATE_HZ}&seed={seed}"
    )
    for speed in SPEEDS:
        if frames := read_emulator(source, piece.seconds + LONGEST_PAUSE_S, speed):
            return frames
    raise SystemExit(f"the emulator did not deliver {source}")


def is_r_wave(frame: Frame) -> bool:
    return frame[0] > R_WAVE_UV


def append(record: list[Frame], frames: list[Frame], rr_s: float) -> int:
    """Join the frames so that their first beat comes `rr_s` after the record's last. Returns where they begin."""
    if not record:
        record += frames
        return 0
    last_r = next(i for i in reversed(range(len(record))) if is_r_wave(record[i]) and not is_r_wave(record[i - 1]))
    first_r = next(i for i, frame in enumerate(frames) if is_r_wave(frame))
    lead_in = round(min(P_TO_R_S, rr_s - R_TO_T_END_S) * RATE_HZ)
    joint = last_r + round(rr_s * RATE_HZ) - lead_in
    frames = frames[first_r - lead_in :]
    steps = [old - new for old, new in zip(record[joint], frames[0], strict=True)]
    for i, frame in enumerate(frames[: round(6 * SETTLING_S * RATE_HZ)]):
        fading = math.exp(-i / (SETTLING_S * RATE_HZ))
        frame[:] = [value + round(step * fading) for value, step in zip(frame, steps, strict=True)]
    record[joint:] = frames
    return joint


def write_record(pieces: list[Piece], path: Path) -> None:
    record: list[Frame] = []
    marks = {}
    for seed, piece in enumerate(pieces):
        joint = append(record, simulate(piece, seed), piece.first_rr_s or 60 / piece.bpm)
        marks[joint] = piece.mark
    del record[-LONGEST_PAUSE_S * RATE_HZ :]
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as table:
        print(*(f"{lead} [mV]" for lead in LEADS), "marker", sep=",", file=table)
        table.writelines(f"{ii / 1000},{v1 / 1000},{marks.get(i, '')}\n" for i, (ii, v1) in enumerate(record))
        table.flush()
        if subprocess.run(["tactus-cli", "convert", table.name, path, "--rate", str(RATE_HZ)]).returncode != 0:
            raise SystemExit(1)
    print(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("example", choices=EXAMPLES)
    parser.add_argument("folder", type=Path, help="where the records go; it is made if need be")
    arguments = parser.parse_args()
    if not shutil.which("tactus-cli"):
        raise SystemExit('tactus-cli is not on the PATH. After ./run build, run: export PATH="$PWD/build/bin:$PATH"')
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for name, pieces in EXAMPLES[arguments.example].items():
        write_record(pieces, arguments.folder / name)


if __name__ == "__main__":
    main()
