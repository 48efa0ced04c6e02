"""What `lowland explore` answers about a run."""

import base64
import csv
import io
import json
import re
from urllib.parse import quote, unquote

import numpy as np
import pytest
from explorer_client import Explorer, curved_sheet, mask, raster_info, read_raster, sample_scene
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist


def picture(lowland, answer):
    (path := lowland.new_path("picture", ".png")).write_bytes(answer.body)
    return read_raster(path)


def shared_answers(page):
    data = re.search(r'<script type="application/json" id="lowland-share">(.*?)</script>', page)[1]
    return {route: base64.b64decode(text) for route, text in json.loads(data).items()}


def test_a_scene_is_served_with_its_own_values(lowland):
    run = sample_scene(lowland, "--fit-rows", 400)
    pixels = read_raster(lowland.folder / "scene.tif").reshape(630, 12)
    diagnostics = read_raster(run.folder / "diagnostics.tif").reshape(630, 2)
    labels = read_raster(lowland.folder / "scene_labels.tif").ravel()
    with Explorer(lowland, run) as explorer:
        about = explorer.run()
        assert (about["kind"], about["grid"], about["mapped"]) == ("scene", {"width": 30, "height": 21}, 630)
        assert about["settings"] == {"fit-rows": 400}
        assert len(about["wavelengths"]) == 12
        assert_array_equal(explorer.coordinates(), run.coordinates)
        assert_array_equal(explorer.get("columns/7").array(), pixels[:, 7])
        assert_array_equal(explorer.get("layers/tears").array(), diagnostics[:, 0])
        assert_array_equal(explorer.get("layers/false_neighbors").array(), diagnostics[:, 1])
        classes = explorer.get("layers/class").array("<i4")
        assert_array_equal(classes[:, None] == classes, labels[:, None] == labels)
        red = explorer.get("layers/scene").array("u1")[::4]
        assert max(np.corrcoef(red, band)[0, 1] for band in pixels.T) > 0.98

        fitted = ~np.isnan(diagnostics[:, 0])
        for pivot in (fitted.argmax(), fitted.argmin()):
            distances = np.linalg.norm(pixels - pixels[pivot], axis=1)
            assert_allclose(explorer.get(f"distances/{pivot}").array(), distances, atol=1e-5)
            row = explorer.get(f"rows/{pivot}").json()
            assert row["values"] == pixels[pivot].tolist()
            nearest = [other for other in distances.argsort() if fitted[other] and other != pivot][:10]
            assert [near["row"] for near in row["neighbors"]] == nearest
            assert row["error"] == pytest.approx(np.sqrt(np.mean((row["rebuilt"] - pixels[pivot]) ** 2)))
            assert row["error"] < distances[nearest[0]] / np.sqrt(12)

        lasso = run.coordinates[:, 0] > 0
        found = explorer.post("statistics", lasso).json()
        assert found["count"] == found["used"] == lasso.sum()
        assert_allclose(found["mean"], pixels[lasso].mean(axis=0))
        assert_allclose(found["deviation"], pixels[lasso].std(axis=0))


def test_statistics_skip_gaps_and_keep_a_small_spread_of_large_values(lowland):
    rows = curved_sheet() + [7e9, 0, 0, 0, 0]
    rows[0, 1] = np.nan
    with Explorer(lowland, lowland.embed(rows, "--method", "pca")) as explorer:
        assert explorer.run()["mapped"] == 199
        found = explorer.post("statistics", np.ones(200, bool)).json()
        assert_allclose(found["mean"], np.nanmean(rows, axis=0), rtol=1e-12)
        assert_allclose(found["deviation"], np.nanstd(rows, axis=0), rtol=1e-9)
        assert explorer.post("statistics", np.zeros(200, bool)).json()["mean"] == [None] * 5
        assert "no values to compare" in explorer.refusal(400, "GET", "distances/0")


def test_statistics_of_very_many_values_come_from_a_fair_sample(lowland):
    rows = np.zeros((140_000, 128), np.uint8)
    rows[::2], rows[:70_000, 1], rows[:, 2] = 100, 200, np.arange(len(rows)) % 251
    run = lowland.embed(rows, "--method", "pca", "--fit-rows", 200, "--quality", "no")
    with Explorer(lowland, run) as explorer:
        explorer.get("columns/0")  # waits until the rows are in memory
        found = explorer.post("statistics", np.ones(len(rows), bool)).json()
    assert found["count"] == len(rows)
    assert found["used"] == pytest.approx(2**23 / 128, abs=10)
    assert_allclose(found["mean"], rows.mean(axis=0), atol=0.1)


def test_the_inverse_is_that_of_the_command(lowland):
    run = lowland.embed(curved_sheet(), "--method", "sammon")
    positions = np.array([[0.25, -0.5], [40, 40]])
    with Explorer(lowland, run) as explorer:
        for name, settings in enumerate(({}, {"neighbors": 5}, {"neighbors": 5, "neighbors-from": "data"})):
            lowland("invert", run, positions, "-o", f"{name}.npy", *(f"--{k}={v}" for k, v in settings.items()))
            answer = explorer.inverse(positions, "&".join(f"{k}={v}" for k, v in settings.items()))
            assert_array_equal(answer[:, 2:], np.load(lowland.folder / f"{name}.npy"))
        assert answer[0, 1] < 3 < answer[1, 1]
        exported = explorer.post("inverse?neighbors=5&neighbors-from=data&format=csv", positions)
        assert exported.headers["X-Neighbors"] == "5"
        assert exported.body.startswith(b"x1,x2,distance,remoteness,column1,")
        assert_array_equal(np.loadtxt(io.BytesIO(exported.body), delimiter=",", skiprows=1), np.c_[positions, answer])


def test_a_table_is_paged_and_exported_with_its_text_as_text(lowland):
    rows = curved_sheet(30)
    names = [f"core {i}" for i in range(30)]
    names[2], names[4] = "=SUM(A1:A9)", '</script><b>"x", y'
    with open(lowland.folder / "cores.csv", "w", newline="") as file:
        lines = ([name, "@ore" if i % 2 == 0 else "waste", *rows[i]] for i, name in enumerate(names))
        csv.writer(file).writerows([["sample", "rock", "Cu", "Zn", "Pb", "Au", "+Ag"], *lines])
    run = lowland.embed("cores.csv", "--labels", "rock", "--method", "pca")
    even = np.arange(30) % 2 == 0
    with Explorer(lowland, run) as explorer:
        assert explorer.get("names").json() == names
        page = explorer.post("table?first=1&count=2", even).json()
        assert (page["count"], page["rows"]) == (15, [2, 4])
        assert page["header"][:4] == ["name", "x1", "x2", "label"]
        assert page["cells"][0][:4] == [names[2], *run.coordinates[2].tolist(), "@ore"]
        assert page["cells"][0][-5:] == rows[2].tolist()
        assert explorer.post("table?first=99", even).json()["cells"] == []
        header, *lines = csv.reader(io.StringIO(explorer.post("table.csv", even).body.decode()))
        shared = explorer.get("share").body.decode()
    assert header[-1] == "'+Ag"
    assert (lines[1][0], lines[1][3], lines[2][0]) == ("'=SUM(A1:A9)", "'@ore", names[4])
    assert_array_equal(np.array([line[-5:] for line in lines], float), rows[even])
    assert names[4] not in shared
    assert json.loads(shared_answers(shared)["api/names"]) == names


def test_images_come_as_thumbnails_pictures_and_reconstructions(lowland):
    y, x = np.mgrid[:6, :130]
    centres = np.random.default_rng(0).permutation(np.linspace(10, 120, 260))
    images = (255 * np.exp(-(((x - centres[:, None, None] + y) / 12) ** 2))).round()
    run = lowland.embed(images, "--as", "images", "--method", "isomap")
    with Explorer(lowland, run) as explorer:
        assert explorer.run()["image"] == {"width": 130, "height": 6, "thumb_width": 44, "thumb_height": 2}
        full = picture(lowland, explorer.get("pictures/258"))[..., 0]
        assert np.corrcoef(full.ravel(), images[258].ravel())[0, 1] > 0.99
        cell = picture(lowland, explorer.get("thumbnails/1"))[:2, 2 * 44 : 3 * 44 - 1, 0]
        assert_allclose(cell, full[:, :129].reshape(2, 3, 43, 3).mean(axis=(1, 3)), atol=1)
        assert_allclose(picture(lowland, explorer.get("rebuilt/258"))[..., 0], full, atol=4)
        answer = explorer.post("inverse?format=pictures", run.coordinates[[0, 258]]).body
        assert_array_equal(np.frombuffer(answer, "<f8", 4), 0)
        assert_allclose(np.frombuffer(answer, "u1", offset=32).reshape(2, 6, 130, 4)[1, ..., 0], full, atol=1)
        explorer.refusal(404, "GET", "thumbnails/2")
        shared = shared_answers(explorer.get("share").body.decode())
        assert shared["api/thumbnails/1"] == explorer.get("thumbnails/1").body


def test_distances_have_neighbours_but_no_inverse(lowland):
    matrix = cdist(*[curved_sheet(40)] * 2)
    with Explorer(lowland, lowland.embed(matrix, "--as", "distances", "--method", "classical-mds")) as explorer:
        assert (explorer.run()["input_problem"], explorer.run()["can"]["inverse"]) == (None, False)
        assert_allclose(explorer.get("distances/3").array(), matrix[3], rtol=1e-5)
        assert explorer.get("rows/3").json()["neighbors"][0]["row"] == matrix[3].argsort()[1]
        assert "no inverse" in explorer.refusal(400, "POST", "inverse", np.zeros((1, 2)))


def test_selections_outlive_the_server_and_make_a_georeferenced_raster(lowland):
    run = sample_scene(lowland)
    first, second = np.arange(630) < 300, np.arange(630) % 30 == 29
    name = "clay & <ochre> ö+1"
    with Explorer(lowland, run) as explorer:
        assert "name at least one" in explorer.refusal(409, "POST", "selections/raster", b"")
        for title, chosen in (("gone", first), (name, second), ("../edge", second), (name, first)):
            explorer.post(f"selections?name={quote(title, safe='')}", chosen)
        explorer.ask("DELETE", "selections/1")
    with Explorer(lowland, run) as explorer:
        kept = [(one["id"], one["name"], one["count"]) for one in explorer.get("selections").json()]
        assert kept == [(2, name, 300), (3, "../edge", 21)]
        assert explorer.get("selections/3").body == mask(second)
        answer = explorer.post("selections/raster")
    kept = sorted(file.name for file in (run.folder / "explorer").iterdir())
    assert kept == ["classes.tif", "classes.tif.aux.xml", "selections.json"]
    file = run.folder / "explorer" / "classes.tif"
    assert (unquote(answer.headers["X-Path"]), answer.body) == (str(file), file.read_bytes())
    values, info, scene = read_raster(file), raster_info(file), raster_info(lowland.folder / "scene.tif")
    assert_array_equal(values.ravel(), np.where(second, 2, first))
    assert (info["geoTransform"], info["coordinateSystem"]) == (scene["geoTransform"], scene["coordinateSystem"])
    assert info["bands"][0]["metadata"][""]["CLASS_1"] == name


def test_selections_that_cannot_be_used_are_not_overwritten(lowland):
    run = lowland.embed(curved_sheet(), "--method", "pca")
    file = run.folder / "explorer" / "selections.json"
    with Explorer(lowland, run) as explorer:
        explorer.post("selections?name=a", np.ones(200, bool))
        text = file.read_text()
        for changed, reason in (
            (text.replace('"version": 1', '"version": 2'), "newer Lowland"),
            (text.replace("200 rows", "199 rows"), "other rows"),
            (text.replace("ffff", "ffgf"), "damaged"),
            (text[:50], "damaged"),
        ):
            file.write_text(changed)
            assert explorer.get("selections").json() == []
            assert reason in explorer.run()["warnings"][0]
            assert reason in explorer.refusal(409, "POST", "selections?name=b", np.ones(200, bool))
            assert file.read_text() == changed


def test_a_shared_page_holds_what_the_server_answers(lowland):
    run = sample_scene(lowland, figures=True)
    with Explorer(lowland, run) as explorer:
        explorer.post("selections?name=top", np.arange(630) < 60)
        page = explorer.get("share").body.decode()
        shared = shared_answers(page)
        about, values, rows = json.loads(shared.pop("api/run")), shared.pop("values"), shared.pop("value-rows")
        assert {"api/coordinates", "api/layers/scene", "api/selections/1", "api/figures/map.png"} <= set(shared)
        for route, body in shared.items():
            assert body == explorer.get(route.removeprefix("api/")).body
        assert explorer.send("GET", explorer.root + "app.css").body.decode() in page
        assert explorer.send("GET", explorer.root + "app.js").body.decode()[:100] in page
        assert explorer.root[1:-1] not in page
    assert not any(about["can"].values())
    assert str(lowland.folder) not in json.dumps(about)
    assert not re.search('(src|href)="app', page[: page.index("lowland-share")])
    assert_array_equal(np.frombuffer(rows, "<u4"), np.arange(630))
    assert_array_equal(np.frombuffer(values, "<f4"), read_raster(lowland.folder / "scene.tif").ravel())
    colours = np.frombuffer(shared["api/layers/false-color"], "u1").reshape(21, 30, 4)
    assert_array_equal(colours[..., :3], read_raster(run.folder / "false-color.png")[..., :3])
