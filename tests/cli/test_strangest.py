"""The strangest places of a run, and whether they are materials or faults of the sensor."""

import csv

import numpy as np
from gis_files import envi, ground, mixed

BANDS = np.arange(400.0, 2400, 20)


def strangest(run):
    return list(csv.DictReader((run.folder / "strangest.csv").read_text().splitlines()))


def test_materials_are_told_from_faults(lowland):
    cube = mixed(60, 300, BANDS)
    absorption = 1 - 0.2 * np.exp(-(((BANDS - 1100) / 40) ** 2))
    cube[10:12, 20:23] *= absorption
    cube[50, 8] *= absorption**0.7
    cube[30, 5, 60] += 0.3
    cube[40, 12, 20:30] = 2
    cube[20, 90, 70:] *= np.linspace(30, 40, 30)
    cube[:, 44] += 0.02 * np.sin(BANDS / 60)
    run = lowland.embed(envi(lowland.folder / "scene.img", cube, wavelength=BANDS), "--method", "pca", figures=True)
    places = {place["cause"]: place for place in reversed(strangest(run))}
    target = places["material"]
    line, column = int(target["line"]), int(target["column"])
    assert line in (11, 12) and column in (21, 22, 23) and (target["size"], target["others"]) == ("6", "1")
    assert [float(target["x"]), float(target["y"])] == ground(column - 0.5, line - 0.5)
    assert "an absorption near 1100 nm" in target["reason"]
    assert np.isclose(float(target["1100 nm"]), cube[line - 1, column - 1, 35], atol=1e-5)
    assert places["single bands"]["line"] == "31" and "1600 nm" in places["single bands"]["reason"]
    assert places["stuck bands"]["line"] == "41" and "800 nm to 980 nm" in places["stuck bands"]["reason"]
    assert places["noise"]["line"] == "21" and "1780 nm and 1800 nm" in places["noise"]["reason"]
    assert places["stripe"]["column"] == "45"
    page = (run.folder / "report.html").read_text()
    assert f"Line {line}, column {column}" in page and page.count("image/svg+xml") == len(strangest(run))


def test_a_plain_scene_has_none_and_a_table_names_the_column(lowland):
    assert not strangest(lowland.embed(mixed(30, 30, BANDS), "--method", "pca"))
    values = np.random.default_rng(0).normal(50, 3, (200, 4))
    values[17, 2] = 120
    lines = "".join(f"<s{i}>,{','.join(map(str, row))}\n" for i, row in enumerate(values))
    (lowland.folder / "soils.csv").write_text("sample,Ni,Zn,Cu,Pb\n" + lines)
    run = lowland.embed("soils.csv", "--method", "pca")
    assert strangest(run)[0]["name"] == "<s17>" and strangest(run)[0]["reason"].startswith("Cu is 120")
    assert "&lt;s17&gt;" in (run.folder / "report.html").read_text()
