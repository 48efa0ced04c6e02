"""Names from a spectral library, and likeness to examples."""

import numbers
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._core import InputError
from ._estimator import Estimator
from ._files import row_shape_of
from ._report import warn
from ._source import source_of
from ._table import thread_count
from ._wording import reworded_errors


@dataclass(frozen=True)
class Matches:
    """What `match` found. `names` has the shape of X without its bands, and holds "" where nothing matches.

    `materials`, `spectra` and `scores` have one more axis, with the best match first. They hold "" and NaN for a row
    that is too dark or too incomplete to be matched.
    """

    names: NDArray[np.object_]
    materials: NDArray[np.object_]
    spectra: NDArray[np.object_]
    scores: NDArray[np.float32]


def _spectra_given(given: Any) -> "_core._Spectra":
    if isinstance(given, str | os.PathLike):
        return str(os.fspath(given))
    if hasattr(given, "columns"):
        names, values = given.index, given
    elif hasattr(given, "values") and callable(given.values):
        names, values = given.keys(), list(given.values())
    else:
        values = np.atleast_2d(given)
        names = [f"spectrum {number + 1}" for number in range(len(values))]
    try:
        array = np.ascontiguousarray(values, np.float64)
    except ValueError:
        raise InputError("the spectra must hold numbers only, and all have the same number of bands") from None
    if array.ndim != 2:
        raise InputError(f"give one spectrum in each row, and not an array of the shape {array.shape}")
    return list(map(str, names)), array


def match(
    X: Any,
    library: Any,
    *,
    wavelengths: Any = None,
    n_matches: int = 3,
    nodata: float | None = None,
    n_jobs: int | None = None,
) -> Matches:
    """Finds the `n_matches` materials of a library that each spectrum of X is most like. X is a scene or a table.

    `library` is an ENVI spectral library or a table file, which is resampled to X's bands. It may also be a dict from
    names to spectra, or a DataFrame with a spectrum in each row, on X's own bands. `wavelengths` are those of X in
    nanometres, if it does not state them. Every row is matched against the whole library, by itself.
    """
    if not isinstance(n_matches, numbers.Integral) or not 1 <= n_matches <= 100:
        raise InputError(f"n_matches must be a whole number from 1 to 100, not {n_matches!r}")
    source = source_of(X, nodata=nodata, wavelengths=True)
    bands = [] if wavelengths is None else np.ravel(wavelengths).astype(float).tolist()
    if wavelengths is not None and (len(bands) != source.rows.schema["columns"] or not np.min(bands) > 100):
        raise InputError(f"give a wavelength in nanometres for each of the {source.rows.schema['columns']} bands")
    with reworded_errors():
        pairs, spectra, materials, least_score, warnings = _core.match(
            source.rows, _spectra_given(library), bands, n_matches, thread_count(n_jobs)
        )
    warn(source.warnings_so_far() + warnings)
    pairs = pairs.reshape(*row_shape_of(source.rows), n_matches, 2)
    found, scores = np.nan_to_num(pairs[..., 0], nan=-1).astype(int), pairs[..., 1].copy()
    of_material, of_spectrum = (np.array([*texts, ""], object)[found] for texts in (materials, spectra))
    return Matches(np.where(scores[..., 0] >= least_score, of_material[..., 0], ""), of_material, of_spectrum, scores)


def similarity(estimator: Estimator, X: Any, like: Any, *, n_jobs: int | None = None) -> NDArray[np.float32]:
    """How like some examples each row of X is, from 0 to 1, where `estimator` was fitted on X.

    `like` is a boolean mask of X's rows, the index of one as a number or as (line, column), the values of one or
    several rows, or a file of spectra. The result has the shape of X without its bands.
    """
    model = estimator._whole_model("similarity")
    source = source_of(X, nodata=getattr(estimator, "nodata", None), model=model.schema)
    shape = row_shape_of(source.rows)
    is_index = isinstance(like, numbers.Integral) or (
        isinstance(like, tuple) and len(like) == len(shape) and all(isinstance(one, numbers.Integral) for one in like)
    )
    if is_index:
        index, like = like, np.zeros(shape, bool)
        try:
            like[index] = True
        except IndexError:
            raise InputError(f"{index} lies outside X, whose rows have the shape {shape}") from None
        if like.sum() != 1:
            raise InputError("give a pixel of a scene as (line, column)")
    is_mask = not isinstance(like, str | os.PathLike | dict) and np.asarray(like).dtype == bool
    if is_mask and np.shape(like) not in (shape, (source.rows.count,)):
        raise InputError(f"the mask has the shape {np.shape(like)}, and the rows of X have {shape}")
    marked, given = (np.flatnonzero(like).tolist(), None) if is_mask else ([], _spectra_given(like))
    with reworded_errors():
        values, warnings = _core.similarity(model, source.rows, marked, given, thread_count(n_jobs))
    warn(source.warnings_so_far() + warnings)
    return values.reshape(shape)
