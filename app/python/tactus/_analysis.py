"""The analyses of a whole record."""

from collections.abc import Sequence
from os import PathLike
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Table, as_table
from ._core import InputError
from ._record import Record, from_array, read

Source = Record | str | PathLike[str] | ArrayLike


def _handle_of(signal: Source, rate_hz: float | None) -> _core.Handle:
    if isinstance(signal, str | PathLike):
        return read(signal, rate_hz)._handle
    if isinstance(signal, Record):
        if rate_hz is not None:
            raise InputError("a Record has its own rate, so leave rate_hz out")
        return signal._handle
    if rate_hz is None:
        raise InputError("an array needs its rate_hz; RR intervals go through from_intervals()")
    return from_array(signal, rate_hz)._handle


def _request(lead: int | str | None, patient_type: str, threads: int | None) -> _core.Request:
    if threads is not None and threads < 1:
        raise InputError(f"threads is {threads}, and must be 1 or more")
    return _core.Request("" if lead is None else str(lead), patient_type, threads)


def beats(
    signal: Source,
    rate_hz: float | None = None,
    waves: bool = True,
    *,
    lead: int | str | None = None,
    patient_type: str = "adult",
    threads: int | None = None,
) -> Table:
    """A row for each beat: time_s, label, the times of its waves' peaks and borders, amplitudes and intervals.

    `signal` is a path, a `Record`, or an array in millivolts with its `rate_hz`. Without `waves` only the beats are
    found, which is several times as fast, and every label is Q. `lead` is an index or a name; without it all ECG leads
    are analysed together. The result is the same on any number of `threads`; without it, all processors may be used.
    """
    return as_table(_core.beats(_handle_of(signal, rate_hz), _request(lead, patient_type, threads), bool(waves)))


def events(
    signal: Source,
    rate_hz: float | None = None,
    *,
    lead: int | str | None = None,
    patient_type: str = "adult",
    threads: int | None = None,
) -> Table:
    """A row for each rhythm episode, pause and fault of the signal: start_s, end_s and kind.

    The arguments are those of `beats`.
    """
    return as_table(_core.events(_handle_of(signal, rate_hz), _request(lead, patient_type, threads)))


def hrv(
    signal: Source,
    rate_hz: float | None = None,
    *,
    every_s: float | None = None,
    window_s: float | None = None,
    between_marks: bool = False,
    from_s: float | None = None,
    to_s: float | None = None,
    correct: Literal["auto", "none"] = "auto",
    detrend: bool | float = False,
    bands_hz: Sequence[float] | None = None,
    lead: int | str | None = None,
    patient_type: str = "adult",
    threads: int | None = None,
) -> Table:
    """Heart-rate variability, a row for each segment. Where a figure is NaN, the column `warning` says why.

    The segment is the whole record, or what lies between `from_s` and `to_s`. `every_s` cuts that into windows, which
    are `window_s` long if that is given. `between_marks` cuts it into its phases and from mark to mark.
    correct="none" takes every interval as measured. `detrend` is True, or the lambda of the smoothness priors.
    `bands_hz` are the four edges of VLF, LF and HF. The other arguments are those of `beats`.
    """
    if correct not in ("auto", "none"):
        raise InputError(f"correct is {correct!r}, and must be 'auto' or 'none'")
    if bands_hz is not None and len(bands_hz) != 4:
        raise InputError("bands_hz needs four edges, as in (0.0033, 0.04, 0.15, 0.4)")
    smoothness = (_core.USUAL_LAMBDA if detrend else None) if isinstance(detrend, bool | np.bool_) else detrend
    record, request = _handle_of(signal, rate_hz), _request(lead, patient_type, threads)
    table = as_table(
        _core.hrv(
            record,
            request,
            from_s,
            to_s,
            every_s,
            window_s,
            bool(between_marks),
            correct == "auto",
            smoothness,
            bands_hz,
        )
    )
    table["intervals"] = table["intervals"].astype(np.int64)
    return table


def resting(signal: Source, rate_hz: float | None = None, *, at_s: float = 0) -> dict[str, Any]:
    """The rhythm, findings and measurements of ten seconds of the standard leads, from `at_s` on.

    An array's twelve columns are in the usual order, from I to V6; `from_array` takes other leads by their names.
    A measurement that is absent is None.
    """
    return _core.resting(_handle_of(signal, rate_hz), at_s)
