"""Records: files of any format that Tactus reads, arrays, and lists of intervals."""

import math
import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Table, as_columns, as_numbers, as_table
from ._core import InputError, InputWarning


class Channel(NamedTuple):
    """`kind` is ecg, sound, pulse, breathing, motion, intervals or other."""

    name: str
    unit: str
    rate_hz: float
    kind: str
    samples: int


class Record:
    """Made by `read`, `from_array` or `from_intervals`. Samples are read when they are asked for.

    `guesses` lists what the file does not say and Tactus has decided. Several threads may share a record.
    """

    def __init__(self, handle: _core.Handle) -> None:
        self._handle = handle
        self.origin = handle.origin()
        self.duration_s = handle.duration_s()
        self.channels = [Channel(*fields) for fields in handle.channels()]
        self.guesses = handle.remarks(True)

    def __repr__(self) -> str:
        names = ", ".join(channel.name for channel in self.channels)
        return f"<tactus.Record {self.origin!r}: {names}; {self.duration_s:.1f} s>"

    def signal(self, channel: int | str = 0, from_s: float = 0, to_s: float = math.inf) -> NDArray[np.float64]:
        """One channel, by its index or its name, in its own unit and at its own rate. A lost sample is NaN."""
        names = [one.name.lower() for one in self.channels]
        index = names.index(channel.lower()) if isinstance(channel, str) and channel.lower() in names else channel
        if isinstance(index, str) or not 0 <= index < len(names):
            raise InputError(f"{self.origin}: has no channel {channel!r}")
        if not 0 <= from_s <= to_s:
            raise InputError(f"from_s is {from_s}, and must be from 0 to to_s")
        about = self.channels[index]
        first, end = (round(min(time_s * about.rate_hz, about.samples)) for time_s in (from_s, to_s))
        return self._handle.samples(index, first, end - first)

    def annotations(self) -> Table:
        """The file's own beat labels, marks and phases: time_s, duration_s, symbol (WFDB's) and text."""
        return as_table(self._handle.annotations())


def _by_channel(choice: str | Mapping[int | str, str] | None) -> dict[str, str]:
    if isinstance(choice, str):
        return {"": choice}
    return {str(channel): value for channel, value in (choice or {}).items()}


def read(
    path: str | PathLike[str],
    rate_hz: float | None = None,
    *,
    time_column: int | str | None = None,
    time_unit: Literal["s", "ms", "us", "ns", "min"] | None = None,
    unit: str | Mapping[int | str, str] | None = None,
    kind: str | Mapping[int | str, str] | None = None,
) -> Record:
    """Opens a file in whichever format its content shows. What is wrong with it comes as an `InputWarning`.

    The other arguments are for a file that does not say, or that was guessed wrongly. `time_column` is a title, a
    number from 1, or "none". `unit` and `kind` hold for all channels, or map a channel's name or index to its own.
    """
    if time_unit not in (None, "s", "ms", "us", "ns", "min"):
        raise InputError(f"time_unit {time_unit!r} is not one of s, ms, us, ns, min")
    column = "" if time_column is None else str(time_column)
    handle = _core.open_file(path, rate_hz, column, time_unit or "", _by_channel(unit), _by_channel(kind))
    for warning in handle.remarks(False):
        warnings.warn(warning, InputWarning, stacklevel=2)
    return Record(handle)


def from_array(
    signal: ArrayLike, rate_hz: float, *, names: Sequence[str] | None = None, unit: str = "mV", kind: str = "ecg"
) -> Record:
    """Wraps one lead, or a row a sample and a column a lead. NaN is a lost sample.

    An array of float64, float32, int32 or int16 is not copied, so it must not change while it is analysed.
    A DataFrame's columns give the names. Give unit="counts" for a signal that is not calibrated.
    """
    samples = as_columns(signal)
    if names is None:
        names = [str(title) for title in getattr(signal, "columns", [f"ch{i + 1}" for i in range(samples.shape[1])])]
    return Record(_core.wrap_array(samples, rate_hz, list(names), unit, kind))


def from_intervals(rr_ms: ArrayLike) -> Record:
    """Wraps RR intervals in milliseconds. The first beat is at 0 s."""
    intervals = as_numbers(rr_ms, "rr_ms")
    if intervals.ndim != 1:
        raise InputError(f"rr_ms has {intervals.ndim} dimensions, and needs one")
    return Record(_core.wrap_intervals(np.ascontiguousarray(intervals, np.float64)))
