"""Beats, waves, rhythms and heart-rate variability from ECG. Tactus is not a certified medical device.

Each function gives what the `tactus-cli` command of that name gives. A table is a dict of NumPy arrays under the
command's column names, so `pandas.DataFrame(table)` takes it as it is. An absent number is NaN, and times are seconds
from the start. Bad input raises `InputError`, which is a `ValueError`.
"""

from ._analysis import Source, beats, events, hrv, resting
from ._arrays import Table
from ._core import InputError, InputWarning, __version__
from ._record import Channel, Record, from_array, from_intervals, read
from ._stream import Analyzer, Findings

__all__ = [
    "Analyzer",
    "Channel",
    "Findings",
    "InputError",
    "InputWarning",
    "Record",
    "Source",
    "Table",
    "__version__",
    "beats",
    "events",
    "from_array",
    "from_intervals",
    "hrv",
    "read",
    "resting",
]
