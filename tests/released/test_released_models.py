"""A model holds rows, and its indexes and graphs are built again from them. They must place new rows as they did."""

from pathlib import Path

import lowland
import numpy as np
import pytest
from release import STORED, misses

MODELS = sorted((STORED / "models").glob("*.lowland"))
MODELS += sorted(STORED.with_name("model-2").glob("*.lowland"))
# Rounding may move a row to another cell, and so change which neighbours an approximate search misses. An exact
# search in its place moves several times this share of the rows.
MOST_MOVED_BY_APPROXIMATION = 0.02


def test_the_models_are_there() -> None:
    assert len(MODELS) >= 50


@pytest.mark.filterwarnings("ignore::lowland.MapWarning")
@pytest.mark.parametrize("file", MODELS, ids=lambda file: file.stem)
def test_a_model_places_and_inverts_as_it_did(file: Path) -> None:
    model, expected = lowland.load(file), np.load(file.with_suffix(".npz"))
    moved = misses(model.transform(expected["new"]).reshape(expected["placed"].shape), expected["placed"])
    assert moved.mean() <= (MOST_MOVED_BY_APPROXIMATION if "approximate" in file.stem else 0)
    if "back" in expected:
        back = model.inverse_transform(expected["placed"][: len(expected["back"])], n_neighbors=8)
        assert not misses(back, expected["back"]).any()
