"""Models that earlier releases wrote must keep giving what they gave. Never write these files again: a new version of
the format gets a new folder."""

from pathlib import Path

import numpy as np
import pytest

MODELS = sorted((Path(__file__).parents[1] / "models").glob("*/*.lowland"))


def test_there_are_models():
    assert len(MODELS) >= 10


@pytest.mark.parametrize("model", MODELS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_stored_model_places_and_inverts_as_it_did(lowland, model):
    expected = np.load(model.with_suffix(".npz"))
    placed = lowland.apply(model, expected["new"]).coordinates
    np.testing.assert_allclose(placed, expected["placed"], atol=2e-3 * np.abs(expected["placed"]).max())
    lowland("invert", model, expected["placed"], "--neighbors", 8, "-o", "back.npy")
    back = np.load(lowland.folder / "back.npy")
    np.testing.assert_allclose(back, expected["back"], atol=2e-3 * np.abs(expected["back"]).max())
