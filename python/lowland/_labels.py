"""Classes as the library takes them: a number for each row, and the names that the numbers stand for."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._core import InputError

Labels = tuple[NDArray[np.int32], list[str]]


def _is_absent(label: Any) -> bool:
    try:
        return bool(label is None or label != label or label in ("", -1))
    except TypeError:  # pandas.NA has no truth value
        return True


def encode_labels(labels: Any, row_shape: tuple[int, ...]) -> Labels:
    """None, NaN, "" and -1 are no class, and neither is 0 in a raster of labels."""
    values = np.asarray(labels)
    count = int(np.prod(row_shape))
    if values.shape not in (row_shape, (count,), (count, 1)):
        raise InputError(f"the labels have the shape {values.shape}; give one for each row, in the shape {row_shape}")
    values = values.ravel()
    if values.dtype.kind in "iuf":
        present = ~np.isnan(values) & (values != -1) & ((values != 0) | (len(row_shape) == 1))
        if np.any(values[present] % 1 != 0):
            raise InputError("Unknown label type: the labels are continuous; give classes, as whole numbers or names")
        distinct, numbers = np.unique(values[present], return_inverse=True)
        names = [str(int(value)) for value in distinct]
    else:
        present = np.array([not _is_absent(label) for label in values.tolist()], dtype=bool)
        distinct, numbers = np.unique(values[present].astype(str), return_inverse=True)
        names = distinct.tolist()
    classes = np.full(count, -1, np.int32)
    classes[present] = numbers
    return classes, names
