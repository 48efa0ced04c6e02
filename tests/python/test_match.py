"""Names from a library and likeness to examples, from Python."""

import lowland
import numpy as np
import pandas as pd
import pytest

BANDS = np.arange(1000.0, 2400, 10)
LIBRARY = {f"at {at}": 0.6 - 0.2 * np.exp(-(((BANDS - at) / 30) ** 2)) for at in (1400, 1900, 2200)}


@pytest.fixture
def scene():
    clean = np.array([*LIBRARY.values(), 0.6 - 0.2 * np.exp(-(((BANDS - 1150) / 30) ** 2))])
    return 0.5 * clean[:, None, :] + np.random.default_rng(0).normal(0, 0.001, (4, 10, len(BANDS)))


def test_match_names_each_pixel(scene, tmp_path):
    scene[0, 9] = np.nan
    found = lowland.match(scene, LIBRARY, n_matches=2)
    assert found.names[:, 0].tolist() == [*LIBRARY, ""] and found.scores.shape == (4, 10, 2)
    assert found.materials[0, 9].tolist() == ["", ""] and np.isnan(found.scores[0, 9]).all()
    table = pd.DataFrame(LIBRARY, index=BANDS)
    assert np.array_equal(lowland.match(scene, table.T).names, found.names)
    table.to_csv(tmp_path / "library.csv", index_label="nm")
    coarser = lowland.match(scene[..., ::2], tmp_path / "library.csv", wavelengths=BANDS[::2])
    assert np.array_equal(coarser.names, found.names)
    with pytest.raises(lowland.InputError, match="resample"):
        lowland.match(scene[..., ::2], LIBRARY)


def test_similarity_to_a_pixel_a_mask_and_a_spectrum(scene):
    fitted = lowland.PCA().fit(scene)
    to_pixel = lowland.similarity(fitted, scene, (2, 3))
    assert to_pixel[2, 3] == 1 and to_pixel[2].min() > 0.5 > np.delete(to_pixel, 2, axis=0).max()
    assert np.array_equal(lowland.similarity(fitted, scene, to_pixel == 1), to_pixel)
    assert np.allclose(lowland.similarity(fitted, scene, scene[2, 3]), to_pixel, atol=1e-3)
    assert np.array_equal(lowland.similarity(fitted, scene, 100 * LIBRARY["at 2200"]) > 0.5, to_pixel > 0.5)
    with pytest.raises(lowland.InputError, match="fitted on"):
        lowland.similarity(fitted, scene + 1, (2, 3))
