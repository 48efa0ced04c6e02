"""Classes for chunked arrays, and a classifier on its way to the workers."""

import hashlib
import os
import pickle
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from dask.delayed import delayed
from numpy.typing import NDArray
from sklearn.utils.validation import check_is_fitted

from .. import _core, _cubes
from .._classes import Classifier, Groups
from .._core import InputError
from .._files import PathLike
from ._chunks import check_chunks, chunked, rows_of_chunk, with_margins

ClassSource = Groups | Classifier | PathLike


@dataclass(frozen=True)
class Classes:
    classifier: _core.Classifier
    nodata: float | None = None

    @classmethod
    def of(cls, source: ClassSource) -> "Classes":
        if isinstance(source, Groups | Classifier):
            check_is_fitted(source)
            return cls(source._classifier, source.nodata)
        for folder in Path(source), Path(source, "classes"):
            if (classifier := _core.load_classifier(str(folder))) is not None:
                return cls(classifier)
        raise InputError(f"{os.fspath(source)} holds no classes; for a map alone, give lowland.load() of it")

    def write(self, folder: Path) -> None:
        """The files that `lowland apply` reads. Each appears only when it is whole."""
        with tempfile.TemporaryDirectory(dir=folder, prefix=".") as draft:
            self.classifier.save(draft)
            for file in Path(draft).iterdir():
                file.replace(folder / file.name)

    @property
    def fingerprint(self) -> str:
        model, rule = self.classifier.__getstate__()
        digest = hashlib.sha256()
        for text, arrays in model.__getstate__(), rule:
            digest.update(text.encode())
            for name in sorted(arrays):
                digest.update(arrays[name].tobytes())
        return digest.hexdigest()


def unpack_classifier(packed: bytes) -> _core.Classifier:
    classifier: _core.Classifier = pickle.loads(packed)
    return classifier


def classify_chunk(chunk: NDArray[Any], classifier: _core.Classifier, nodata: float | None) -> NDArray[np.float32]:
    """The class and the confidence of each row, along a last axis. A float holds every number of a class."""
    shape = (*chunk.shape[:-1], 2)
    if chunk.size == 0:
        return np.empty(shape, np.float32)
    if chunk.ndim > 3:  # several scenes, each with its own ground
        return np.stack([classify_chunk(scene, classifier, nodata) for scene in chunk])
    places, confidence, _ = classifier.apply(rows_of_chunk(chunk, nodata), 1)
    return np.stack([np.array([*classifier.numbers, 0], np.float32)[places], confidence], axis=-1).reshape(shape)


def classified(classes: Classes, data: Any) -> dict[str, Any]:
    classifier, source = classes.classifier, chunked(data, classes.nodata)
    check_chunks(classifier.model, source, "the classifier")
    held = delayed(unpack_classifier)(pickle.dumps(classifier))
    both = with_margins(classify_chunk, source, held, classifier.margin, 2)
    names = dict(zip(classifier.numbers, classifier.names, strict=True))
    results = {"classes": both[..., 0].astype(np.min_scalar_type(max(names))), "confidence": both[..., 1]}
    if source.cube is None:
        return results
    axes = _cubes.Axes.of_rows(source.cube, both.ndim - 1)
    results = {name: axes.label(values, _cubes.Axes((), {}, {})) for name, values in results.items()}
    results["classes"] = results["classes"].assign_attrs(flag_values=list(names), class_names=list(names.values()))
    return results


def classify(classes: ClassSource, data: Any) -> tuple[Any, Any]:
    """The classes of a chunked array's rows and their confidence, lazily, as Dask arrays or DataArrays.

    `classes` is a fitted `Groups` or `Classifier`, what `lowland.embed` returns, or a folder that `lowland classify`
    wrote. The classes are numbered as in the program's files, where 0 is none.
    """
    results = classified(Classes.of(classes), data)
    return results["classes"], results["confidence"]
