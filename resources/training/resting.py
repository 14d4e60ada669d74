"""Resting 12-lead ECGs from PTB-XL and Chapman-Shaoxing, with their diagnoses in one vocabulary."""

import ast
import csv
from pathlib import Path

from download import Source, SourceError, for_each, write_whole

PTB_XL = "ptb-xl/1.0.3"
CHAPMAN = "ecg-arrhythmia/1.0.0"

# PTB-XL gives SCP-ECG statements and Chapman-Shaoxing SNOMED CT codes. Of two rhythms, the first here wins.
RHYTHMS = {
    "paced": {"PACE"},
    "flutter": {"AFLT", "164890007"},
    "af": {"AFIB", "164889003"},
    "sinus": {"SR", "SBRAD", "STACH", "SARRH", "426783006", "426177001", "427084000", "427393009"},
}
FINDINGS = {
    "block1": {"1AVB", "270492004"},
    "lbbb": {"CLBBB", "164909002"},
    "pac": {"PAC", "284470004"},
    "pvc": {"PVC", "17338001"},
    "rbbb": {"CRBBB", "59118001"},
}


def label_row(record: str, codes: set[str]) -> str:
    rhythm = next((name for name, known in RHYTHMS.items() if known & codes), "other")
    findings = " ".join(name for name, known in FINDINGS.items() if known & codes)
    return f"{record},{rhythm},{findings},,,\n"


def fetch_ptb_xl(source: Source, records: list[str], folder: Path) -> dict[str, set[str]]:
    with source.reading(f"{PTB_XL}/ptbxl_database.csv") as path, path.open(newline="", encoding="utf-8") as file:
        rows = {row["filename_hr"].rpartition("/")[2]: row for row in csv.DictReader(file)}
        codes = {record: set(ast.literal_eval(rows[record]["scp_codes"])) for record in records}

    def fetch(record: str) -> None:
        for suffix in (".dat", ".hea"):
            source.copy(f"{PTB_XL}/{rows[record]['filename_hr']}{suffix}", folder / f"{record}{suffix}")

    for_each(records, fetch)
    return codes


def find_chapman(source: Source, records: list[str]) -> dict[str, str]:
    """Each record's address. The numbering has gaps, so only the folders' own lists tell which one holds it."""
    with source.reading(f"{CHAPMAN}/RECORDS") as path:
        folders = [f"{CHAPMAN}/{line.rstrip('/')}" for line in path.read_text(encoding="ascii").split()]
    addresses: dict[str, str] = {}
    for folder in folders:
        with source.reading(f"{folder}/RECORDS") as path:
            addresses |= {name: f"{folder}/{name}" for name in path.read_text(encoding="ascii").split()}
        if addresses.keys() >= set(records):
            return addresses
    raise SourceError(f"{source.url(CHAPMAN)}/RECORDS: no folder lists {min(set(records) - addresses.keys())}")


def fetch_chapman(source: Source, records: list[str], folder: Path) -> dict[str, set[str]]:
    addresses = find_chapman(source, records)

    def fetch(record: str) -> set[str]:
        source.copy(f"{addresses[record]}.mat", folder / f"{record}.mat")
        with source.reading(f"{addresses[record]}.hea") as path:
            header = path.read_bytes()
            codes = header.decode().split("Dx:")[1].split()[0]
        write_whole(folder / f"{record}.hea", header)
        return set(codes.split(","))

    return dict(zip(records, for_each(records, fetch), strict=True))


def lay_out_resting(source: Source, records: list[str], folder: Path) -> None:
    codes = fetch_ptb_xl(source, [record for record in records if not record.startswith("JS")], folder)
    codes |= fetch_chapman(source, [record for record in records if record.startswith("JS")], folder)
    rows = "".join(label_row(record, codes[record]) for record in records)
    write_whole(folder / "labels.csv", f"record,rhythm,findings,qrs_ms,qt_ms,qrs_axis_deg\n{rows}".encode())
