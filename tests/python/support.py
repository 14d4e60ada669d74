"""The command line and the public databases, for comparison."""

import io
import os
import subprocess
import unittest
from pathlib import Path

import pandas as pd

DATA = Path(os.environ.get("TACTUS_DATA", ""))
needs_data = unittest.skipUnless("TACTUS_DATA" in os.environ, "TACTUS_DATA does not name the public databases")


def printed(*arguments):
    return subprocess.run(
        [os.environ["TACTUS_CLI"], *map(str, arguments)], capture_output=True, text=True, check=True
    ).stdout


def printed_table(*arguments):
    return pd.read_csv(io.StringIO(printed(*arguments)), dtype={"segment": str})
