"""Inputs that once gave a wrong map without a word."""

import dask.array
import lowland
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import pdist, squareform
from sklearn.datasets import make_swiss_roll

FILL = -9999


@pytest.fixture
def cube():
    values = np.random.default_rng(1).integers(1, 3000, (5, 9, 11), dtype=np.int16)
    return xr.DataArray(values, {"y": 100.0 - np.arange(9), "x": np.arange(11.0)}, ("band", "y", "x"))


@pytest.fixture
def distances():
    return squareform(pdist(np.random.default_rng(1).normal(size=(40, 3))))


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize(
    "packing",
    [
        {"scale_factor": 1e-4, "add_offset": -0.2},
        {"scales": (1, 2, 3, 4, 5), "offsets": (0, 0, 9, 0, 0)},
        {"scale_factor": 2},
    ],
)
def test_packed_values_are_unpacked(packing, lazy, cube):
    cube[2, 3, 4] = FILL
    scale, offset = (
        packing.get("scales", packing.get("scale_factor")),
        packing.get("offsets", packing.get("add_offset", 0)),
    )
    true = cube.where(cube != FILL).transpose(..., "band").values * np.array(scale) + offset
    packed = (cube.chunk({"y": 4}) if lazy else cube).assign_attrs(packing, _FillValue=FILL)
    fitted = lowland.PCA().fit(true)
    for places in fitted.transform(packed), lowland.PCA().fit_transform(packed):
        assert_allclose(places, fitted.embedding_, atol=1e-5 * np.nanmax(fitted.embedding_))


def test_each_variable_of_a_dataset_has_its_own_fill_and_scale(cube):
    cube[0, 0, 0], cube[1, 1, 1] = FILL, 0
    attributes = [{"_FillValue": FILL}, {"missing_value": 0, "scale_factor": 10}, {}]
    dataset = xr.Dataset({f"b{band}": cube[band].assign_attrs(each) for band, each in enumerate(attributes)})
    true = cube[:3].transpose(..., "band").values * [1.0, 10, 1]
    true[0, 0] = true[1, 1] = np.nan
    assert_allclose(lowland.PCA().fit_transform(dataset), lowland.PCA().fit_transform(true), atol=0.01)


def test_an_array_of_distances_is_checked_as_a_file_is(distances):
    mds = lowland.MDS(metric="precomputed")
    true = mds.fit_transform(distances)
    with pytest.warns(lowland.MapWarning, match="not symmetric"):
        assert_allclose(mds.fit_transform(1.5 * np.triu(distances) + 0.5 * np.tril(distances)), true, atol=1e-3)
    for same in np.triu(distances), squareform(distances), distances - 4e-16:
        assert_allclose(mds.fit_transform(same), true, atol=1e-3)
    for call in mds.fit, lowland.Sammon(kind="distances").fit, lambda X: lowland.score(X, true, metric="precomputed"):
        with pytest.raises(lowland.InputError, match="similarities"):
            call(np.exp(-distances))
    with pytest.raises(lowland.InputError, match="never negative"):
        mds.fit(distances).transform(-distances)


def test_the_nodata_of_labels_is_no_class(cube):
    truth = 1 + (np.arange(99).reshape(9, 11) > 50).astype(np.uint8)
    truth[:2] = 255
    raster = cube[:1].copy(data=truth[None]).assign_attrs(_FillValue=255)

    def scores(labels):
        return lowland.PCA().fit(cube, labels=labels).report_["tables"]

    wanted = scores(np.where(truth == 255, 0, truth))
    assert wanted != scores(truth)
    for labels in raster, raster[0].T, raster.sortby("y"), np.ma.masked_equal(truth, 255):
        assert scores(labels) == wanted
    with pytest.raises(lowland.InputError, match="elsewhere along x"):
        scores(raster.assign_coords(x=raster.x + 3))


@pytest.mark.parametrize("estimator", [lowland.Isomap(n_neighbors=None), lowland.Sammon(distance="geodesic")])
def test_with_a_radius_a_row_beside_a_fitted_one_lies_beside_it(estimator):
    rows = make_swiss_roll(700, random_state=0)[0]
    fitted = estimator.set_params(radius=5.0).fit(rows)
    assert np.abs(fitted.transform(rows + 1e-4) - fitted.embedding_).max() < 0.01


def test_a_map_that_a_few_rows_have_taken_over_is_a_warning():
    rows = make_swiss_roll(1000, random_state=0)[0]
    with pytest.warns(lowland.MapWarning, match="collapsed"):
        lowland.LocallyLinearEmbedding(method="hessian", n_neighbors=30).fit(rows)
    assert lowland.LocallyLinearEmbedding(method="hessian", n_neighbors=12).fit(rows).report_["warnings"] == []


@pytest.mark.parametrize(
    ("estimator", "words"), [(lowland.TSNE(), "perplexity was lowered"), (lowland.UMAP(50), "lowered")]
)
def test_a_neighbourhood_that_was_cut_is_a_warning(estimator, words, curve):
    with pytest.warns(lowland.MapWarning, match=words):
        estimator.fit(curve[0][:30])


def test_a_lazy_cube_stays_lazy(cube):
    def refuse(*_, **__):
        raise AssertionError("it was computed")

    fitted = lowland.Sammon().fit(cube)
    with dask.config.set(scheduler=refuse):
        places = fitted.transform(cube.chunk({"x": 4, "band": 1}))
    assert isinstance(places.data, dask.array.Array)
    assert_array_equal(places, fitted.embedding_)
