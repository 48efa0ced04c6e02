"""Scores, figures and the parameter search."""

import lowland
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.manifold import trustworthiness


def test_any_map_can_be_scored(curve):
    rows = curve[0]
    report = lowland.score(rows, rows[:, :2], n_neighbors=7)
    assert report.measures["trustworthiness"] == pytest.approx(trustworthiness(rows, rows[:, :2], n_neighbors=7), 1e-5)
    assert "Trustworthiness" in report._repr_html_() and report["verdict"] in repr(report)
    with pytest.raises(ValueError, match="the map has 399 rows and the data 400"):
        lowland.score(rows, rows[1:, :2])
    with pytest.raises(ValueError, match="no finite place for row 0"):
        lowland.score(rows, np.full((400, 2), np.nan))


def test_score_agrees_with_the_report_of_a_fit(curve):
    rows, classes = curve[0], curve[0][:, 1] > 1
    fitted = lowland.Isomap(n_neighbors=10).fit(rows, labels=classes)
    report = lowland.score(rows, fitted.embedding_, labels=classes)
    assert report["tables"] and report["tables"] == fitted.report_["tables"]
    assert report.measures == pytest.approx({key: fitted.report_.measures[key] for key in report.measures}, rel=1e-3)


def test_figures_show_what_was_asked_for(scenes, tmp_path):
    def svg(figure):
        figure.save(tmp_path / "figure.svg")
        return (tmp_path / "figure.svg").read_text()

    fitted = lowland.PCA(3).fit(scenes[0])
    rocks = np.where(np.arange(1200) % 2, "gneiss", "schist")
    assert "gneiss" in svg(lowland.plot(fitted, labels=rocks))
    assert "On the ground" in svg(lowland.plot(fitted, view="scene", title="On the ground"))
    assert svg(lowland.plot(fitted, values=np.arange(1200))) != svg(lowland.plot(fitted, values=-np.arange(1200)))
    assert lowland.plot(fitted)._repr_png_()[0].startswith(b"\x89PNG")
    images = np.random.default_rng(0).random((5, 8, 8))
    assert "<image" not in svg(lowland.plot(images[:, 0, :2]))
    assert "<image" in svg(lowland.plot(images[:, 0, :2], images=images))
    for wrong in {"values": [1, 2]}, {"labels": [1, 2]}, {"images": images}:
        with pytest.raises(ValueError, match="give one for each"):
            lowland.plot(fitted, **wrong)


def himmelblau(point):
    x, y = point
    return [x * x + y - 11, x + y * y - 7]


BOUNDS = {"x": (-5, 5), "y": (-5, 5)}


def test_the_search_finds_all_four_minima_at_any_thread_count():
    found, threaded = (lowland.search(himmelblau, BOUNDS, residuals=True, starts=20, n_jobs=n) for n in (1, 3))
    assert_allclose(np.sort(found.parameters[:4, 0]), [-3.7793, -2.8051, 3, 3.5844], atol=1e-3)
    assert found.values[:4].max() < 1e-8
    assert_array_equal(found.parameters, threaded.parameters)


def test_exploring_descends_from_the_position_given():
    calls = []

    def objective(point):
        calls.append(point)
        return np.sum(np.square(himmelblau(point)))

    found = lowland.search(objective, list(BOUNDS.values()), starts=20, rounds=0)
    before, target = len(calls), found.parameters[2]
    found.explore(found.positions[[2]])
    assert_allclose(calls[before], target, atol=0.05)
    assert found.evaluations == len(calls)


def test_an_objective_that_fails_is_reported():
    with pytest.warns(lowland.MapWarning, match="evaluations failed, the first with ZeroDivisionError"):
        lowland.search(lambda p: (p[0] - 2) ** 2 if p[0] > 0 else 1 // 0, BOUNDS, starts=10, rounds=0)
    with pytest.raises(lowland.InputError, match="none of the 5 starts.*KeyError"):
        lowland.search(lambda p: {}["depth"], BOUNDS, starts=5)


def test_an_objective_can_end_the_search():
    def leave(point):
        raise SystemExit(3)

    with pytest.raises(SystemExit, match="3"):
        lowland.search(leave, BOUNDS, n_jobs=2)
