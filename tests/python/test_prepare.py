"""The steps of preparation as a transformer."""

import pickle

import lowland
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler, normalize
from sklearn.utils.estimator_checks import check_estimator

pytestmark = pytest.mark.filterwarnings("ignore::lowland.MapWarning")


@pytest.fixture(scope="module")
def spectra(scenes):
    return np.asarray(lowland.read(scenes[0]))


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
def test_scikit_learns_checks_pass():
    check_estimator(lowland.Prepare("standard", n_jobs=1))


def test_the_steps_answer_in_their_own_units(spectra):
    rows = spectra.reshape(-1, 12)
    assert_allclose(lowland.Prepare("brightness").fit_transform(rows), normalize(rows), atol=1e-6)
    assert_allclose(lowland.Prepare("standard").fit_transform(rows), StandardScaler().fit_transform(rows), atol=5e-3)
    assert_allclose(lowland.Prepare("continuum").fit_transform(rows).max(axis=1), 1, atol=1e-5)
    assert_allclose(lowland.Prepare("smooth").fit_transform(spectra).mean((0, 1)), rows.mean(0), rtol=0.02)
    ramps = 500 + np.outer(np.arange(1, 6), np.arange(12.0))
    slopes = lowland.Prepare("derivative").fit_transform(ramps)
    assert_allclose(slopes, np.outer(np.arange(1, 6), slopes[0]), rtol=1e-4)


def test_a_pipeline_of_steps_is_the_chain_of_an_estimator(spectra):
    chained = make_pipeline(lowland.Prepare("continuum"), lowland.Prepare(["pca:4"]), lowland.PCA())
    places = pickle.loads(pickle.dumps(chained.fit(spectra))).transform(spectra)
    wanted = lowland.PCA(prepare="continuum,pca:4").fit_transform(spectra)
    assert_allclose(pdist(places[0]), pdist(wanted[0]), atol=1e-4)


def test_wavelengths_and_names_carry_over(spectra):
    wavelengths = 400 + np.arange(12.0) ** 3
    cube = xr.DataArray(spectra, {"wavelength": wavelengths / 1000}, ("y", "x", "wavelength"))
    removed = lowland.Prepare("continuum").fit_transform(cube)
    assert removed.wavelength.equals(cube.wavelength)
    assert_allclose(removed, lowland.Prepare("continuum", wavelengths=wavelengths).fit_transform(spectra), atol=1e-5)
    assert not np.allclose(removed, lowland.Prepare("continuum").fit_transform(spectra), atol=1e-3)
    table = pd.DataFrame(spectra[0, :, :3], columns=["Fe", "Cu", "Zn"]).assign(Au=np.nan)
    assert list(lowland.Prepare("standard").set_output(transform="pandas").fit_transform(table)) == ["Fe", "Cu", "Zn"]
