"""Arrays on their way into the core, and tables on their way out."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import InputError

Table = dict[str, NDArray[Any]]

_READ_IN_PLACE = (np.float64, np.float32, np.int32, np.int16)


def as_numbers(values: ArrayLike, name: str) -> NDArray[Any]:
    """A view where the core can read the values as they lie, and otherwise a copy. What is masked becomes NaN."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "fiuO":
            raise TypeError(f"it holds {array.dtype}")
        if isinstance(values, np.ma.MaskedArray):
            return np.where(np.ma.getmaskarray(values), np.nan, array)
        return array if array.dtype in _READ_IN_PLACE and array.flags.aligned else array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not an array of real numbers: {error}") from None


def as_columns(signal: ArrayLike) -> NDArray[Any]:
    array = as_numbers(signal, "the signal")
    if array.ndim not in (1, 2):
        raise InputError(f"the signal has {array.ndim} dimensions; it needs a row a sample, and a column a lead")
    return array[:, np.newaxis] if array.ndim == 1 else array


def as_table(columns: dict[str, Any]) -> Table:
    def as_array(column: Any) -> NDArray[Any]:
        if isinstance(column, bytes):
            return np.frombuffer(column, np.uint8).astype(np.uint32).view("U1")
        return np.array(column, dtype=str) if isinstance(column, list) else np.asarray(column)

    return {name: as_array(column) for name, column in columns.items()}
