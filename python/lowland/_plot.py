"""The program's figures, for a notebook or a file."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.utils.validation import check_is_fitted

from . import _core
from ._core import InputError
from ._estimator import Estimator
from ._files import PathLike
from ._labels import encode_labels
from ._source import positions_of, source_of
from ._table import traits_of


class Figure:
    """What `plot` returns. A notebook shows it."""

    def __init__(self, drawing: _core.Drawing) -> None:
        self._drawing = drawing

    def save(self, path: PathLike) -> None:
        """Writes a .png or an .svg."""
        file = Path(path)
        if file.suffix.lower() not in (".png", ".svg"):
            raise InputError(f"cannot write {file.name}: a figure is saved as .png or .svg")
        file.write_bytes(self._drawing.png() if file.suffix.lower() == ".png" else self._drawing.svg().encode())

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return self._drawing.png(), {"width": round(self._drawing.width)}


def _coloring(
    places: NDArray[np.float32], row_shape: tuple[int, ...], labels: Any, values: Any, model: _core.Model | None
) -> _core.Coloring:
    if labels is not None and values is not None:
        raise InputError("labels and values are two ways to colour a map; give only one")
    if values is not None:
        values = np.ascontiguousarray(values, np.float32)
        if values.shape not in (row_shape, (len(places),)):
            raise InputError(f"the values have the shape {values.shape}; give one for each row, as {row_shape}")
        values = values.ravel()
    return _core.coloring(places, None if labels is None else encode_labels(labels, row_shape), values, model)


def plot(
    embedding: Any, *, labels: Any = None, values: Any = None, images: Any = None, view: str = "map", title: str = ""
) -> Figure:
    """Draws a fitted estimator's map, or an array of coordinates.

    Points are coloured by `labels`, by `values`, or else by their place. `images` are the rows, to show as thumbnails.
    With `view="scene"` the same colours are drawn on the ground: by default, the scene's false-colour image.
    """
    model = None
    if isinstance(embedding, Estimator):
        check_is_fitted(embedding)
        embedding, model = embedding.embedding_, embedding._model_to_draw()
    shaped = positions_of(embedding)
    places = shaped.reshape(-1, shaped.shape[-1])
    coloring = _coloring(places, shaped.shape[:-1], labels, values, model)
    if view == "scene":
        if shaped.ndim != 3 or images is not None:
            raise InputError("view='scene' needs the map of a scene, of the shape (height, width, n), and no images")
        return Figure(_core.plot_scene(places, coloring, title, (shaped.shape[0], shaped.shape[1])))
    if view != "map":
        raise InputError(f"view must be 'map' or 'scene', not {view!r}")
    pictures = None if images is None else source_of(images, "images").rows
    if pictures is not None and pictures.count != len(places):
        raise InputError(f"there are {pictures.count} images for {len(places)} points; give one for each")
    on_sphere = model is not None and traits_of(model.method).on_sphere
    return Figure(_core.plot_map(places, coloring, title, on_sphere, pictures))
