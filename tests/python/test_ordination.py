"""Non-metric scaling, and distances that are missing or weighted, from Python and from the program."""

import json
import subprocess

import lowland
import numpy as np
import pytest
from scipy import sparse
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn import manifold
from sklearn.isotonic import IsotonicRegression

POINTS = np.random.default_rng(2).uniform(size=(40, 2)) * [3, 1]
DISTANCES = cdist(POINTS, POINTS)
KNOWN = squareform(np.random.default_rng(3).uniform(size=780) > 0.4) | np.eye(40, dtype=bool)
KNOWN[:3, :3] = True


def misfit(places, points=POINTS):
    return procrustes(points, places)[2]


def test_only_the_order_of_the_distances_counts():
    bent = np.expm1(2 * DISTANCES)
    fitted = lowland.NonmetricMDS(metric="precomputed").fit(bent[:36, :36])
    assert misfit(np.vstack([fitted.embedding_, fitted.transform(bent[36:, :36])])) < 2e-3
    assert misfit(lowland.MDS(metric="precomputed").fit_transform(bent)) > 0.05


def test_the_stress_is_kruskals_and_no_higher_than_scikit_learns(curve):
    rows = curve[0][:80].astype(float)
    fitted = lowland.NonmetricMDS(n_init=1).fit(rows)
    on_map = pdist(fitted.embedding_)
    misses = on_map - IsotonicRegression().fit_transform(pdist(rows), on_map)
    assert fitted.stress_ == pytest.approx(np.linalg.norm(misses) / np.linalg.norm(on_map), rel=1e-3)
    start = lowland.PCA().fit_transform(rows).astype(float)
    theirs = manifold.smacof(cdist(rows, rows), metric=False, init=start, n_init=1, eps=1e-6)[1]
    assert 0.9 * theirs < lowland.MDS(metric_mds=False).fit(rows).stress_ < 1.002 * theirs


def test_ties_may_be_broken_or_kept():
    coarse = np.ceil(2 * DISTANCES)
    free, equal = (lowland.NonmetricMDS(metric="precomputed", ties=each).fit(coarse) for each in ("free", "equal"))
    assert free.stress_ < 0.01 < 0.05 < equal.stress_


def test_more_starts_find_a_lower_stress():
    rows = np.random.default_rng(0).normal(size=(25, 8))
    for estimator in lowland.MDS, lowland.NonmetricMDS:
        one, many = (estimator(init="random", n_init=count).fit(rows).stress_ for count in (1, 8))
        assert many < one


def test_groups_that_shrink_to_points_are_a_warning():
    rows = np.random.default_rng(0).normal(size=(40, 6)) + np.repeat([[0], [50]], 20, axis=0)
    with pytest.warns(lowland.MapWarning, match="collapsed"):
        lowland.NonmetricMDS().fit(rows)


@pytest.mark.parametrize("ordinal", [False, True])
def test_a_missing_distance_has_no_weight(ordinal):
    mds = lowland.MDS(metric="precomputed", metric_mds=not ordinal)
    gapped, zeroed = np.where(KNOWN, DISTANCES, np.nan), np.where(KNOWN, DISTANCES, 0)
    maps = [mds.fit_transform(each) for each in (gapped, np.ma.masked_invalid(gapped), sparse.csr_array(zeroed))]
    maps += [mds.fit_transform(zeroed, weights=KNOWN), lowland.smacof(gapped, metric=not ordinal, n_init=12)[0]]
    maps += [mds.fit_transform(zeroed)] if ordinal else []
    assert max(map(misfit, maps)) < (2e-3 if ordinal else 1e-5)


def test_a_light_distance_gives_way():
    spoilt = np.where(KNOWN, DISTANCES, 2 * DISTANCES)
    mds = lowland.MDS(metric="precomputed", n_init=10)
    assert (
        misfit(mds.fit_transform(spoilt, weights=np.where(KNOWN, 1, 1e-3))) < 1e-4 < misfit(mds.fit_transform(spoilt))
    )
    with pytest.raises(lowland.InputError, match="symmetric"):
        mds.fit(spoilt, weights=np.triu(KNOWN))


def test_too_few_distances_are_named():
    gapped = DISTANCES.copy()
    gapped[7, 2:] = gapped[2:, 7] = np.nan
    with pytest.warns(lowland.MapWarning, match="first object 8, have under 3"):
        lowland.MDS(metric="precomputed").fit(gapped)
    gapped[7] = gapped[:, 7] = np.nan
    with pytest.raises(lowland.InputError, match="from object 1 to object 8"):
        lowland.MDS(metric="precomputed").fit(gapped)


@pytest.mark.parametrize(("method", "shape"), [("auto", "square"), ("nmds", "square"), ("mds", "triangle")])
def test_the_program_takes_a_file_with_gaps(method, shape, program, tmp_path):
    cells = np.where(KNOWN, DISTANCES.astype(str), "NA")
    lines = cells if shape == "square" else [row[:place] for place, row in enumerate(cells) if place]
    (file := tmp_path / "sites.csv").write_text("\n".join(map(",".join, lines)))
    program("embed", file, "--as", "distances", "--method", method, "--no-figures", "-o", tmp_path / "run")
    assert misfit(np.load(tmp_path / "run/embedding.npy")) < 2e-3
    notes = json.loads((tmp_path / "run/report.json").read_bytes())["notes"]
    assert f"{(~KNOWN).sum() // 2} of the 780 distances are missing" in " ".join(notes)
    words = ["lowland", "embed", file, "--as", "distances", "--method", "isomap", "-o", tmp_path / "other"]
    assert "use mds or nmds" in subprocess.run(words, capture_output=True, text=True).stderr
