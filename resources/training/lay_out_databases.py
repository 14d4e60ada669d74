#!/usr/bin/env python3
"""Download the records in records.csv from PhysioNet and lay them out for `tactus-cli fit` and `evaluate`.

Run it again after an interruption: files that have arrived are kept.
"""

import argparse
import contextlib
import csv
import importlib.util
import shutil
import sys
from pathlib import Path

sys.dont_write_bytecode = True  # The script runs once, and its folder is part of the source tree.

from download import Source, SourceError  # noqa: E402

PHYSIONET = "https://physionet.org/files/"


def read_records() -> dict[str, list[str]]:
    records: dict[str, list[str]] = {}
    with Path(__file__).resolve().with_name("records.csv").open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            records.setdefault(row["database"], []).append(row["record"])
    return records


def lay_out(database: str, records: list[str], data: Path, base: str) -> None:
    # Imported late, so that --help and the advice on missing packages need neither wfdb nor numpy.
    from databases import LABEL_TABLES, RECIPES

    folder = data / database
    wanted = [f"{record}.hea" for record in records] + LABEL_TABLES.get(database, [])
    if all((folder / name).exists() for name in wanted):
        print(f"{database}: already there", flush=True)
        return
    print(f"{database}: fetching {len(records)} records", flush=True)

    # fit learns from whatever a folder holds, so a new one gets its name only when it is whole.
    work = data / ".unfinished" / database
    target = folder if folder.exists() else work / "records"
    work.mkdir(parents=True, exist_ok=True)
    target.mkdir(exist_ok=True)
    RECIPES[database](Source(base, work / "downloads"), records, target)
    if target != folder:
        target.rename(folder)
    shutil.rmtree(work)
    with contextlib.suppress(OSError):  # Another database may be unfinished.
        work.parent.rmdir()


def main() -> None:
    records = read_records()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", metavar="DATA", type=Path, help="the folder to fill")
    parser.add_argument("--only", metavar="DB", nargs="+", choices=list(records), help="any of: %(choices)s")
    parser.add_argument("--from", metavar="BASE_URL", dest="base", default=PHYSIONET, help="default: %(default)s")
    arguments = parser.parse_args()
    if not arguments.base.startswith(("https://", "http://", "file://")):
        parser.error(f"--from {arguments.base}: the address must start with https://, http:// or file://")
    missing = " ".join(name for name in ("numpy", "wfdb") if importlib.util.find_spec(name) is None)
    if missing:
        sys.exit(f"Python packages are missing. Install them with: {sys.executable} -m pip install {missing}")
    try:
        for database in arguments.only or records:
            lay_out(database, records[database], arguments.data, arguments.base)
    except (SourceError, OSError) as error:
        sys.exit(" ".join(str(error).split()))
    except KeyboardInterrupt:
        print("Interrupted. Run the same command to go on.", file=sys.stderr)
        sys.exit(130)


if __name__ == "__main__":
    main()
