"""Named selections, groups, classes and drill-downs in `lowland explore`, and work that must not be lost."""

import csv
import signal
import subprocess
from pathlib import Path
from urllib.parse import quote

import numpy as np
from explorer_client import Explorer, curved_sheet, raster_info, read_raster, sample_scene, wait_until
from gis_files import envi, spectra
from numpy.testing import assert_allclose, assert_array_equal

MARKUP = '=1+<b a="&">,</b>'
# The first evaluations answer at once, and all later ones hang.
TIRING = ["--", "sh", "-c", "echo >> calls; [ $(wc -l < calls) -gt 25 ] && touch tired && sleep 600; echo $0"]


def rows_of(explorer, route):
    bits = np.unpackbits(explorer.get(route).array("u1"), bitorder="little")
    return np.flatnonzero(bits).tolist()


def span(first, last, total=200):
    return (np.arange(total) >= first) & (np.arange(total) < last)


def test_selections_are_renamed_corrected_and_undone_and_never_replaced_unasked(lowland):
    run = lowland.embed(curved_sheet(), "--method", "pca")
    with Explorer(lowland, run) as explorer, Explorer(lowland, run) as other:

        def listed():
            return [(one["name"], one["count"]) for one in explorer.get("selections").json()]

        explorer.post("selections?name=a", span(0, 10))
        explorer.post("selections?name=b", span(10, 30))
        assert "already" in explorer.refusal(409, "POST", "selections?name=a&replace=0", span(0, 5))
        assert "already" in explorer.refusal(409, "POST", "selections/rename/2?name=a", b"")
        explorer.post("selections/rename/2?name=c")
        explorer.post("selections/assign/1", span(25, 40))
        assert rows_of(explorer, "selections/2") == list(range(10, 25))
        explorer.ask("DELETE", "selections/1")
        other.post("selections?name=theirs", span(0, 3))
        for expected in ([("a", 25), ("c", 15)], [("a", 10), ("c", 20)], [("a", 10), ("b", 20)], [("a", 10)], []):
            explorer.post("selections/undo")
            assert listed() == [*expected, ("theirs", 3)]
        assert "nothing to undo" in explorer.refusal(409, "POST", "selections/undo", b"")

        explorer.post("selection", span(3, 6))
        assert (rows_of(explorer, "selection"), rows_of(other, "selection")) == ([3, 4, 5], [])


def test_groups_and_classes_are_those_of_classify_and_their_names_reach_a_gis(lowland):
    run = sample_scene(lowland)
    truth = read_raster(lowland.folder / "scene_labels.tif").ravel()
    with Explorer(lowland, run) as explorer:
        groups = explorer.get("groups/rows?count=3").array("<i4")
        assert len(explorer.get("groups?count=3").json()["classes"]) == 3
        explorer.post(f"selections?name={quote(MARKUP)}", (truth == 1) & (np.arange(630) % 3 == 0))
        assert "two selections" in explorer.refusal(409, "POST", "job/classify", b"")
        explorer.post("selections?name=rest", (truth > 1) & (np.arange(630) % 9 == 0))
        explorer.job("classify")
        classes = explorer.get("classes/rows").array("<i4")
        saved = Path(explorer.job("save-classes"))
        assert explorer.get("classes/file").body == (saved / "classes.tif").read_bytes()
        explorer.post("selections/raster")
        assert not explorer.get("selections/state").json()["outdated"]
        explorer.post("selections/assign/2", span(0, 9, 630))
        assert explorer.get("selections/state").json()["outdated"]
        explorer.post("selections/undo")
    lowland("classify", run, "-o", "groups", "--classes", 3, "--no-figures")
    assert_array_equal(groups + 1, np.load(lowland.folder / "groups/classes.npy").ravel())
    lowland("classify", run, "-o", "learnt", "--labels", "selections", "--no-figures")
    assert_array_equal(classes + 1, np.load(lowland.folder / "learnt/classes.npy").ravel())
    assert (saved / "classes.tif").read_bytes() == (lowland.folder / "learnt/classes.tif").read_bytes()
    for raster in (saved / "classes.tif", run.folder / "explorer/classes.tif"):
        (band,) = raster_info(raster)["bands"]
        assert band["categories"][1:] == [MARKUP, "rest"]
        assert band["colorTable"]["entries"][1:3] == [[0, 114, 178, 255], [230, 159, 0, 255]]
    assert "<b a=" not in (saved / "report.html").read_text()
    assert ["'" + MARKUP] in [[cell] for line in csv.reader((saved / "classes.csv").open()) for cell in line]


def test_a_library_names_groups_and_selections(lowland):
    wavelengths = np.linspace(400, 2500, 60)
    materials, names = spectra(wavelengths), ["Alpha", "Beta", "Gamma"]
    kinds = np.arange(12 * 30).reshape(12, 30) % 30 // 10
    cube = materials[kinds] + np.random.default_rng(0).normal(0, 0.002, (12, 30, 60))
    run = lowland.embed(envi(lowland.folder / "scene.img", cube, wavelength=wavelengths), "--method", "pca")
    table, header = np.c_[wavelengths, materials.T], ",".join(["wavelength", *names])
    np.savetxt(lowland.folder / "library.csv", table, delimiter=",", header=header, comments="")
    with Explorer(lowland, run, "--library", "library.csv") as explorer:
        groups = explorer.get("groups/rows?count=3").array("<i4")
        called = [one["name"].split()[-1] for one in explorer.get("groups?count=3").json()["classes"]]
        assert [called[group] for group in groups] == [names[kind] for kind in kinds.ravel()]
        best = explorer.post("library", kinds.ravel() == 1).json()["matches"][0]
        assert best["material"] == "Beta"
        assert_allclose(best["values"], materials[1], atol=0.01)
        assert_array_equal(explorer.post("similarity", span(25, 26, 360)).array() > 0.5, kinds.ravel() == 2)
    assert "absent.sli" in lowland.refusal("explore", run, "--no-browser", "--library", "absent.sli")


def test_a_drill_down_is_a_fit_of_the_selection_alone_and_can_be_saved(lowland):
    rows = curved_sheet()
    rows[100:, 4] *= 1000
    part, options = span(0, 100), ["--method", "pca", "--scale", "standard"]
    run, alone = lowland.embed(rows, *options), lowland.embed(rows[part], *options)
    with Explorer(lowland, run) as explorer:
        assert "at least 10" in explorer.refusal(400, "POST", "job/drill", span(0, 9))
        explorer.job("drill?name=first", part)
        drilled = explorer.coordinates()
        assert_allclose(drilled[part], alone.coordinates, atol=1e-4)
        assert np.isnan(drilled[~part]).all()
        assert explorer.run()["warnings"] == alone.report["warnings"]
        assert_array_equal(explorer.get("groups/rows?count=2").array("<i4") >= 0, part)
        saved = Path(explorer.job("save"))
        explorer.job("drill", span(60, 150))
        assert [(step["name"], step["mapped"]) for step in explorer.run()["trail"]] == [
            ("", 200),
            ("first", 100),
            ("", 40),
        ]
        explorer.post("trail/0")
        assert_array_equal(explorer.coordinates(), run.coordinates)
    with Explorer(lowland, saved) as explorer:
        assert explorer.run()["input_problem"] is None
        assert_array_equal(explorer.coordinates(), drilled)


def test_a_row_has_no_part_in_the_inverse_that_it_is_compared_with(lowland):
    rows = curved_sheet()
    rows[7, 4] += 1.5  # across the sheet, where the map cannot show it
    run = lowland.embed(rows, "--method", "pca")
    with Explorer(lowland, run) as explorer:
        assert_allclose(explorer.inverse(run.coordinates[7:8])[0, 2:], rows[7], atol=1e-4)
        held_out = explorer.get("held-out/7").json()
    assert rows[7, 4] - held_out["values"][4] > 1.2
    assert_allclose(held_out["error"], np.sqrt(np.mean((rows[7] - held_out["values"]) ** 2)))


def test_the_newer_routes_keep_the_guards(lowland):
    run = lowland.embed(curved_sheet(), "--method", "pca")
    changes = ["selection", "view", "job/drill", "job/classify", "job/save-classes", "trail/0", "selections/undo"]
    readings = ["selection", "view", "groups", "classes/file", "novel", "landmarks", "matches", "inverse/grid"]
    with Explorer(lowland, run) as explorer:
        for method, route in [("POST", one) for one in changes] + [("GET", one) for one in readings]:
            own = f"{explorer.root}api/{route}"
            assert explorer.send(method, f"/api/{route}", b"").status == 403
            assert explorer.send(method, own, b"", {"Origin": "http://site.invalid"}).status == 403
            assert explorer.send(method, own, None, {"Content-Length": 5_000_000}).status == 413
        for status, method, route, body in (
            (413, "POST", "view", {"long": "x" * 70_000}),
            (400, "POST", "view", b"[]"),
            (400, "POST", "selection", b"\xff"),
            (400, "POST", "similarity", span(0, 0)),
            (400, "POST", "job/drill?name=a%0Ab", span(0, 50)),
            (400, "GET", "groups?count=256", None),
            (404, "POST", "trail/1", b""),
            (404, "POST", "selections/assign/9", span(0, 5)),
            (404, "GET", "held-out/200", None),
            (409, "GET", "classes/file?path=report.json", None),
            (409, "POST", "library?path=library.sli", span(0, 5)),
        ):
            explorer.refusal(status, method, route, body)
    assert not (run.folder / "explorer").exists()


def test_two_explorers_of_one_search_keep_each_other_s_finds(lowland):
    lowland("search", "bird", "--parameters", 4, "--starts", 20, "--rounds", 0, "-o", "found", "--no-figures")
    with Explorer(lowland, "found") as first, Explorer(lowland, "found") as second:
        first.job("search?starts=3")
        second.job("search?starts=4")
        first.job("search?starts=5")
    kept = np.loadtxt(lowland.folder / "found/explorer/minima.csv", delimiter=",", skiprows=1)
    assert np.bincount(kept[:, 3].astype(int)).tolist() == [20, 3, 4, 5]


def test_an_interrupted_search_keeps_what_it_has_found(lowland):
    options = ["--bounds", "0:1,0:1", "--evaluations", "6", "--threads", "1", "--no-figures"]
    words = [lowland.program, "search", "-o", "out", "--starts", "9", *options, *TIRING]
    with subprocess.Popen(words, cwd=lowland.folder, stderr=subprocess.PIPE, text=True) as search:
        wait_until((lowland.folder / "tired").exists)
        search.send_signal(signal.SIGINT)
        assert "out-unfinished-1.csv" in search.communicate()[1]
    kept = np.loadtxt(lowland.folder / "out-unfinished-1.csv", delimiter=",", skiprows=1)
    assert 3 <= len(kept) < 9
    assert_allclose(kept[:, 0], kept[:, 1])

    for name in ("calls", "tired"):
        (lowland.folder / name).unlink()
    lowland("search", "-o", "out", "--from", "out-unfinished-1.csv", "--rounds", 0, *options, *TIRING)
    assert not (lowland.folder / "out-unfinished-2.csv").exists()
    with Explorer(lowland, "out", "--threads", 1, *TIRING) as explorer:
        explorer.post("job/search?starts=9")
        wait_until((lowland.folder / "tired").exists)
    with Explorer(lowland, "out") as explorer:
        assert len(kept) < explorer.run()["rows"] < len(kept) + 9
