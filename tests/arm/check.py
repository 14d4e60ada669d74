"""Checks the ARM build's instructions, and its findings against this machine's. `.ci/arm` starts it.

check.py NATIVE_BUILD ARM_BUILD DATA EMULATOR...
"""

import bisect
import os
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# Between them: noise, ectopy, fibrillation, pacing, twelve leads, both WFDB packings and four sample rates.
RECORDS = ["mitdb/203", "mitdb/217", "cudb/cu01", "nsrdb/16265", "ludb/1", "resting/00002_hr"]

# Sums are rounded in another order, so a close decision may fall the other way. One on a template's marks moves those
# of all the beats that borrow them, though not far. Each limit is the share that may differ by more than so many ms.
MOST_DIFFERING = {
    ("beat", 1): 0.001,
    ("label", 1): 0.001,
    ("mark", 1): 0.01,
    ("mark", 20): 0.001,
    ("event", 1): 0.01,
}

CRYPTO = re.compile(r"\s(aes(?:e|d|mc|imc)|sha(?:1|256)[a-z0-9]+|pmull2?(?=\s+v\d+\.1q))\s+[vqs]\d")

# The kernels are compiled with -ffp-contract=off, so only Highway's vector code can have fused the two.
VECTOR_MULTIPLY_ADD = re.compile(r"\sfmla\s+v\d+\.4s")


def expect(holds: object, failure: str) -> None:
    if not holds:
        sys.exit(f"arm: {failure}")


def output_of(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
    expect(done.returncode == 0 and not done.stderr, f"{command[-1]}: status {done.returncode}: {done.stderr}")
    return done.stdout


def code_run_by(emulator: list[str], *command: str | Path) -> dict[str, str]:
    """The instructions that ran, libraries' included, under the mangled name of their function."""
    with tempfile.NamedTemporaryFile("r") as log:
        subprocess.run([*emulator, "-d", "in_asm", "-D", log.name, *command], check=True, capture_output=True)
        code: dict[str, str] = defaultdict(str)
        for block in log.read().split("IN: ")[1:]:
            function, instructions = block.split("\n", 1)
            code[function] += instructions
    return code


def crypto_in(*texts: str) -> set[str]:
    return {name for text in texts for name in CRYPTO.findall(text)}


def check_instructions(build: Path, record: Path, emulator: list[str]) -> None:
    control = build / "tests/aes_if_offered"
    disassemble = ("aarch64-linux-gnu-objdump", "-d")
    with_aes = [*emulator, "-U", "LD_PRELOAD"]
    expect(crypto_in(output_of(*disassemble, control)), "an AES instruction in a file goes unseen")
    expect(crypto_in(*code_run_by(with_aes, control).values()), "an AES instruction that runs goes unseen")
    expect(not crypto_in(*code_run_by(emulator, control).values()), "AES is not hidden from Highway")

    found = crypto_in(output_of(*disassemble, build / "core/libtactus_core.a"))
    expect(not found, f"the core holds {found}, which a Raspberry Pi 3 and 4 lack")
    code = code_run_by(emulator, build / "tests/list_findings", record)
    found = crypto_in(*code.values())
    expect(not found, f"the analysis ran {found}, which a Raspberry Pi 3 and 4 lack")
    scalar = [name for name in code if "N_SCALAR" in name or "N_EMU128" in name]
    expect(not scalar, f"without AES the kernels fall back on scalar code: {scalar}")
    vector = [name for name in code if "6tactus7kernels" in name and VECTOR_MULTIPLY_ADD.search(code[name])]
    expect(vector, "without AES no kernel ran vector code")
    print(f"arm: with AES hidden, {len(vector)} kernel functions ran NEON multiply-adds, and nothing ran AES")


def times_by_kind(listing: str) -> dict[str, list[float]]:
    times = defaultdict(list)
    for kind, time_s in map(str.split, listing.splitlines()):
        bisect.insort(times[kind], float(time_s))
    return times


def count_unmatched(times: list[float], others: list[float], within_s: float) -> int:
    unmatched = at = 0
    for time_s in times:
        at = bisect.bisect_left(others, time_s - within_s, at)
        if at < len(others) and others[at] <= time_s + within_s:
            at += 1
        else:
            unmatched += 1
    return unmatched


def compare(native: Path, build: Path, records: list[Path], emulator: list[str]) -> None:
    def both(record: Path) -> tuple[dict[str, list[float]], dict[str, list[float]]]:
        here = times_by_kind(output_of(native / "tests/list_findings", record))
        expect(here["beat"], f"{record}: no beats")
        return here, times_by_kind(output_of(*emulator, build / "tests/list_findings", record))

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        findings = list(pool.map(both, records))
    for (group, ms), share in MOST_DIFFERING.items():
        pairs = [
            (here[kind], there[kind])
            for here, there in findings
            for kind in {*here, *there}
            if kind.split("-")[0] == group
        ]
        total = sum(len(one) for one, _ in pairs)
        differing = sum(max(count_unmatched(a, b, ms / 1000), count_unmatched(b, a, ms / 1000)) for a, b in pairs)
        print(f"arm: {differing} of {total} {group}s differ by over {ms} ms")
        expect(total and differing <= share * total, f"that is over {share:.1%}")


def main() -> None:
    native, build, data = map(Path, sys.argv[1:4])
    emulator = sys.argv[4:]
    records = [data / f"{name}.hea" for name in RECORDS]
    check_instructions(build, records[-1], emulator)
    compare(native, build, records, emulator)


if __name__ == "__main__":
    main()
