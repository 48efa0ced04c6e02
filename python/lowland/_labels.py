"""Labels as the library takes them. This only converts types: the rules are in src/io/labels/classes.hpp."""

import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core, _cubes
from ._core import InputError

Labels = tuple[NDArray[np.int32], list[str]]
_Value = float | str | None

_LARGEST_EXACT = 2**53  # a double holds every whole number up to this, and larger ones travel as text


def _value_of(label: Any, text: str) -> _Value:
    try:
        if label is None or label != label:
            return None
    except TypeError:  # pandas.NA has no truth value
        return None
    is_number = isinstance(label, numbers.Real) and not isinstance(label, bool)
    return float(label) if is_number and abs(label) <= _LARGEST_EXACT and label % 1 == 0 else text


def _distinct(labels: NDArray[Any]) -> tuple[list[_Value], NDArray[np.intp]]:
    """The distinct values, in NumPy's order for numbers or else for text, and which of them each label is."""
    if labels.dtype.kind in "iuf":
        found, where = np.unique(labels, return_inverse=True)
        whole = labels.dtype.kind != "f"
        return [str(each) if whole and abs(each) > _LARGEST_EXACT else float(each) for each in found.tolist()], where
    values = list(map(_value_of, labels.tolist(), labels.astype(str).tolist()))
    places = {value: place for place, value in enumerate(sorted(dict.fromkeys(values), key=str))}
    return list(places), np.array([places[value] for value in values], np.intp)


def encode_labels(labels: Any, row_shape: tuple[int, ...]) -> Labels:
    """`row_shape` has two axes for a scene."""
    if _cubes.is_labelled_array(labels):
        labels = _cubes.label_values(labels)
    if isinstance(labels, np.ma.MaskedArray):
        values = labels.data if labels.dtype.kind in "iuf" else labels.data.astype(object)
        labels = np.where(np.ma.getmaskarray(labels), np.nan, values)
    values = np.asarray(labels)
    if values.dtype.kind == "U" and isinstance(labels, list | tuple):  # NumPy has made text of any numbers among them
        values = np.asarray(labels, dtype=object)
    count = int(np.prod(row_shape))
    if values.shape not in (row_shape, (count,), (count, 1), (1, *row_shape)):
        raise InputError(f"the labels have the shape {values.shape}; give one for each row, in the shape {row_shape}")
    distinct, where = _distinct(values.ravel())
    classes, names = _core.classes(distinct, len(row_shape) > 1)
    return classes[where], names
