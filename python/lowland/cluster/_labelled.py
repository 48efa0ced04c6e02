"""The labelled rows that join a sample. Each class gives those of its rows whose numbers hash lowest, so that a few
points in a large scene are all found, and the choice does not depend on how the rows are split up."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._labels import Labels, encode_labels

Numbers = NDArray[np.int64]
Picks = dict[str, Numbers]  # the rows of each class, by its name


def _luckiest(numbers: Numbers, most: int, seed: int) -> Numbers:
    bits = numbers.astype(np.uint64) + np.uint64(seed << 32)
    for factor in 0xBF58476D1CE4E5B9, 0x94D049BB133111EB, 0x9E3779B97F4A7C15:  # SplitMix64's constants
        bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(factor)
    return numbers[np.argsort(bits)[:most]]


def pick(labels: Labels, numbers: Numbers, most: int, seed: int) -> Picks:
    classes, names = labels
    return {name: _luckiest(numbers[classes == place], most, seed) for place, name in enumerate(names)}


def pick_in_chunk(chunk: NDArray[Any], corner: tuple[int, ...], shape: tuple[int, ...], most: int, seed: int) -> Picks:
    """`corner` is the chunk's place in an array of this `shape`."""
    if chunk.size == 0:
        return {}
    places = np.ix_(*(first + np.arange(size) for first, size in zip(corner, chunk.shape, strict=True)))
    numbers = np.ravel_multi_index(places, shape).ravel()
    flat = chunk.reshape(-1, 1) if len(shape) > 1 else chunk  # with two axes, 0 is no class
    return pick(encode_labels(flat, flat.shape), numbers, most, seed)


def merge(parts: Iterable[Picks], most: int, seed: int) -> Picks:
    """At most `most` rows in all. What the small classes leave of their equal share goes to the others."""
    found: dict[str, list[Numbers]] = {}
    for part in parts:
        for name, numbers in part.items():
            found.setdefault(name, []).append(numbers)
    merged: Picks = {}
    for name in sorted(found, key=lambda name: (min(most, sum(map(len, found[name]))), name)):
        share = (most - sum(map(len, merged.values()))) // (len(found) - len(merged))
        merged[name] = _luckiest(np.concatenate(found[name]), max(share, 1), seed)
    return merged


def labels_of(numbers: Numbers, picks: Picks) -> NDArray[np.object_]:
    """The label of each of these rows; None for those that were not picked."""
    labels = np.full(len(numbers), None, object)
    for name, picked in picks.items():
        labels[np.isin(numbers, picked)] = int(name) if name.isdecimal() and str(int(name)) == name else name
    return labels
