"""The analysis of samples as they come."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Table, as_columns, as_table


class Findings(NamedTuple):
    """What is new since the last call.

    `announced_s` has the times of the beats that were just found. Each comes again in `beats`, a beat later, with its
    class and its waves. An event comes twice: when it is recognized, with NaN for end_s, and when it is over.
    """

    announced_s: NDArray[np.float64]
    beats: Table
    events: Table


def _findings(announced_s: NDArray[np.float64], beats: dict[str, Any], events: dict[str, Any]) -> Findings:
    return Findings(announced_s, as_table(beats), as_table(events))


class Analyzer:
    """The monitor's own analysis of a stream. `leads` is their number, or their names.

    The findings do not depend on how the samples are cut into blocks, and the memory does not grow.
    """

    def __init__(
        self, rate_hz: float, leads: int | Sequence[str] = 1, *, unit: str = "mV", patient_type: str = "adult"
    ) -> None:
        names = (
            [f"ch{i + 1}" for i in range(leads)]
            if isinstance(leads, int)
            else [leads]
            if isinstance(leads, str)
            else list(leads)
        )
        self._stream = _core.Stream(rate_hz, names, unit, patient_type)

    def push(self, samples: ArrayLike) -> Findings:
        """Takes the next samples: one lead's, or a row a sample and a column a lead. NaN is a lost sample."""
        return _findings(*self._stream.push(as_columns(samples)))

    def finish(self) -> Findings:
        """Ends the stream, and gives what was still undecided."""
        return _findings(*self._stream.finish())
