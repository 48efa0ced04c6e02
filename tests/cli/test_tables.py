"""Surveys and wells, from the file to the map."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from gis_files import gdal
from PIL import Image
from scipy.spatial.distance import pdist

ELEMENTS = ["Cu_ppm", "Zn_ppm", "Ni_ppm", "Cr_ppm", "Fe_pct", "Au_ppb"]


def assays(rows=150, seed=0):
    """Three rocks. The columns with the largest numbers tell them apart least."""
    random = np.random.default_rng(seed)
    rock = np.arange(rows) % 3
    logs = np.array([[0, 0, 0, 0, 0, 0], [0, 0, 2, 2, 1, 0], [0, 0, 1, 1, -1, 3]])[rock]
    values = np.exp(logs + random.normal(size=logs.shape) * [1.2, 1.2, 0.2, 0.2, 0.2, 0.2]) * [900, 900, 9, 9, 1, 1]
    frame = pd.DataFrame(values, columns=ELEMENTS)
    return frame.assign(rock=rock, Longitude=random.uniform(15, 16, rows), Latitude=random.uniform(52, 53, rows))


def saved(lowland, frame):
    frame.to_csv(path := lowland.new_path("table", ".csv"), index=False)
    return path


def test_a_survey_is_prepared_and_put_on_the_ground(lowland):
    frame = assays()
    run = lowland.embed(saved(lowland, frame), "--labels", "rock", figures=True)
    assert run.report["settings"]["used"]["prepare"] == "autolog,standard"
    assert run.measure("accuracy_random") > 95
    assert all((run.folder / name).exists() for name in ("ground.png", "figures/drivers.png"))
    assert re.search("(Ni|Cr)_ppm also stands for (Ni|Cr)_ppm", (run.folder / "report.html").read_text())
    layer = json.loads(gdal("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", run.folder / "embedding.gpkg"))
    assert "CRS84" in str(layer["crs"])
    point = layer["features"][7]
    assert point["geometry"]["coordinates"] == pytest.approx([frame.Longitude[7], frame.Latitude[7]])
    assert (point["properties"]["x2"], point["properties"]["label"]) == (pytest.approx(run.coordinates[7, 1]), "1")
    lowland("classify", run, "-o", "classes", "--classes", 3, "--no-figures")
    layer = json.loads(gdal("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", lowland.folder / "classes/classes.gpkg"))
    classes = [point["properties"]["class"] for point in layer["features"]]
    assert classes == list(np.load(lowland.folder / "classes/classes.npy"))


def test_each_hole_gets_a_strip_in_the_colours_of_a_column(lowland):
    frame = assays(130)[ELEMENTS].assign(
        Hole=np.arange(130) // 10, From=np.arange(130) % 10, To=np.arange(130) % 10 + 1
    )
    run = lowland.embed(path := saved(lowland, frame), "--color-by", "From", "-m", "pca", figures=True)
    assert "coloured by From" in (run.folder / "map.svg").read_text()
    last = np.asarray(Image.open(run.folder / "figures/strips-2.png").convert("L"), float)
    top, bottom = last[200:260, 140:200].mean(), last[1180:1240, 140:200].mean()
    assert top > bottom + 60
    assert not (run.folder / "ground.png").exists()
    assert "not among the columns" in lowland.refusal("embed", path, "-o", "r", "--color-by", "Pt")


@pytest.mark.parametrize("step", ["log", "clr"])
def test_logarithms_replace_zeros_and_ignore_units(lowland, step):
    frame = assays(40)[ELEMENTS]
    frame.iloc[3, 2] = 0
    logs = np.log(frame.replace(0, frame.Ni_ppm[frame.Ni_ppm > 0].min() / 2).to_numpy())
    logs -= logs.mean(axis=1, keepdims=True) * (step == "clr")
    for units in (1, [1, 1, 1, 1, 1e4, 1e-3]):
        run = lowland.embed(saved(lowland, frame * units), "--prepare", step, "-m", "pca", "--dims", 6)
        assert pdist(run.coordinates) == pytest.approx(pdist(logs), abs=1e-3)


def test_the_inverse_gives_no_negative_concentration(lowland):
    frame = assays(60)[ELEMENTS]
    answers = {}
    for step in ("none", "log"):
        run = lowland.embed(saved(lowland, frame), "--prepare", step, "-m", "pca")
        np.save(lowland.folder / "far.npy", 5 * run.coordinates)
        lowland("invert", run.folder, "far.npy", "-o", f"{step}.npy")
        answers[step] = np.load(lowland.folder / f"{step}.npy")
    assert answers["none"].min() < 0
    assert (answers["log"] / frame.min().to_numpy()).min() == pytest.approx(0.5, rel=1e-4)


def test_the_inverse_follows_a_trace_element_beside_a_noisy_major_one(lowland):
    random = np.random.default_rng(0)
    level = random.uniform(-3, 3, (300, 2))
    logs = np.c_[level, level.sum(axis=1), 10 + random.normal(0, 0.02, 300)]
    run = lowland.embed(
        saved(lowland, pd.DataFrame(np.exp(logs), columns=ELEMENTS[:4])), "--prepare", "log", "-m", "pca"
    )
    np.save(lowland.folder / "between.npy", (run.coordinates[:100] + run.coordinates[100:200]) / 2)
    lowland("invert", run.folder, "between.npy", "-o", "back.npy")
    traces = np.load(lowland.folder / "back.npy")[:, :3]
    assert traces == pytest.approx(np.exp((logs[:100, :3] + logs[100:200, :3]) / 2), rel=0.02)


@pytest.mark.parametrize(
    ("names", "levels", "spreads", "steps"),
    [
        ("SiO2,Al2O3,FeO,MgO,CaO", [50, 15, 10, 8, 9], 1, "clr,standard"),
        ("GR,RHOB,ILD", [80, 2.3, 9], [9, 0.1, 1], "autolog,standard"),
        ("mass,length,width", [4000, 40, 17], [500, 5, 2], "standard"),
        ("mass,length,width", [5, 4, 3], 0.5, "none"),
        ("PC1,PC2,PC3", 0, [50, 5, 1], "none"),
    ],
)
def test_what_auto_prepares(lowland, names, levels, spreads, steps):
    values = np.random.default_rng(0).normal(levels, spreads, (30, names.count(",") + 1))
    run = lowland.embed(saved(lowland, pd.DataFrame(values, columns=names.split(","))), "--quality", "no")
    assert run.report["settings"]["used"]["prepare"] == steps


def test_a_few_gaps_cost_their_rows_and_many_are_filled(lowland):
    whole = assays()[ELEMENTS]
    frame = whole.copy()
    frame.loc[:2, "Ni_ppm"] = np.nan
    run = lowland.embed(saved(lowland, frame), "--quality", "no")
    assert np.isnan(run.coordinates[:, 0]).sum() == 3
    assert "--exclude leaves out the columns that have them: Ni_ppm (3)" in run.messages

    frame.loc[:49, "Ni_ppm"] = frame.loc[100:, "Cr_ppm"] = np.nan
    run = lowland.embed(path := saved(lowland, frame), "-m", "pca", "--prepare", "log")
    assert "The gaps are in Ni_ppm (50), Cr_ppm (50)" in run.messages
    assert np.array_equal(lowland.apply(run, path).coordinates, run.coordinates)
    true = lowland.apply(run, saved(lowland, whole)).coordinates
    median = lowland.apply(run, saved(lowland, frame.fillna(frame.median()))).coordinates
    assert np.abs(run.coordinates - true).mean() < 0.5 * np.abs(median - true).mean()
    assert lowland.embed(path, "-m", "pca", "--missing", "skip").report["mapped_rows"] == 50


def test_apply_reads_as_the_fit_did(lowland):
    frame = assays(60)[ELEMENTS].round(3).astype(object).assign(Pt_ppb=[2, 3] + [None] * 58, Re_ppm=[1] + [-0.1] * 59)
    frame.iloc[0, 0], frame.iloc[1, 1], frame.iloc[2, 2], frame.iloc[7, 2] = 0, "bdl", -2, -2
    run = lowland.embed(saved(lowland, frame), "--nodata", 0, "-m", "pca", "--prepare", "log")
    assert "Dropped Re_ppm: below detection" in run.messages
    placed = lowland.apply(run, saved(lowland, frame[ELEMENTS[::-1]][:4]))
    assert np.isnan(placed.coordinates[0, 0])
    assert np.allclose(placed.coordinates, run.coordinates[:4], equal_nan=True)
    assert "far outside" not in placed.messages + lowland.apply(run, saved(lowland, assays(seed=1))).messages
    for factor in (1e4, 1e-4):
        other = assays(seed=1).assign(Fe_pct=assays(seed=1).Fe_pct * factor)
        assert "far outside the fitted ones in Fe_pct:" in lowland.apply(run, saved(lowland, other)).messages


@pytest.mark.parametrize("first", ["0.5x,1.5", "O.5,1.5", "0.5;1.5", "l,2"])
def test_a_slip_in_the_first_position_is_refused(lowland, first):
    run = lowland.embed(saved(lowland, assays(30)[ELEMENTS]), "-m", "pca", "--quality", "no")
    (path := lowland.folder / "places.csv").write_text(f"{first}\n1,2\n3,4\n5,6\n")
    assert "line 1" in lowland.refusal("invert", run, path, "-o", "rows.csv")


def test_the_basalts_are_all_mapped_by_their_chemistry(lowland, data):
    run = lowland.embed(data / "geochemistry/training.csv", "--labels", "AFFINITY")
    assert run.report["mapped_rows"] == 756
    assert run.measure("accuracy_random") >= 90


def test_a_well_is_mapped_by_its_rocks(lowland, data):
    run = lowland.embed(data / "wells/32_2-1.las", "--labels", "FORCE_2020_LITHOFACIES_LITHOLOGY")
    assert "Columns used: CALI, ROPA, ROP, RDEP, RSHA, RMED, DTS, DTC, NPHI, PEF, GR, RHOB." in run.messages
    assert "Dropped column DTS:" in run.messages
    assert run.measure("accuracy_random") >= 88
