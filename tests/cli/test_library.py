"""Names from a spectral library, and likeness to examples."""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from gis_files import box, envi, gdal, ground, vectors

FINE = np.arange(380.0, 2520, 4)
BANDS = np.arange(420.0, 2450, 14)
# The centre and the width of each absorption.
MINERALS = {
    "Clay": [(1400, 15), (2165, 14), (2205, 12)],
    "Mica": [(1410, 18), (2205, 20), (2350, 25)],
    "Carbonate": [(2000, 20), (2335, 30)],
    "Oxide <Fe>": [(500, 60), (900, 110)],
}
TRUTH = np.repeat(np.arange(5), 4 * 20)


def absorbing(features, wavelengths):
    return 0.7 * np.prod(
        [1 - 0.35 * np.exp(-(((wavelengths - at) / width) ** 2) / 2) for at, width in features], axis=0
    )


def scene_values(bands=BANDS):
    """Four lines of each mineral and of one that no library holds, dimmed, noisy and in other units."""
    random = np.random.default_rng(0)
    clean = np.array([absorbing(features, bands) for features in [*MINERALS.values(), [(1200, 20), (1700, 25)]]])
    seen = clean[TRUTH] * random.uniform(0.4, 1, (len(TRUTH), 1)) + random.normal(0, 0.003, (len(TRUTH), len(bands)))
    return 10_000 * seen.reshape(20, 20, -1)


def write_library(path, wavelengths=FINE, minerals=MINERALS):
    columns = np.column_stack([wavelengths / 1000, *(absorbing(one, wavelengths) for one in minerals.values())])
    np.savetxt(path, columns, "%.5f", ",", header=",".join(["wavelength", *minerals]), comments="")
    return path


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def names_in(folder):
    key = {int(row["class"]): row["name"] for row in rows_of(folder / "classes.csv")}
    return np.array([key.get(number, "") for number in np.load(folder / "classes.npy")])


def classify(lowland, run, *options):
    lowland("classify", run, *options, "-o", folder := lowland.new_path("classes"))
    return folder


def warnings_in(folder):
    return " ".join(json.loads((folder / "report.json").read_text())["warnings"])


def mapped(lowland, values, bands=BANDS):
    return lowland.embed(
        envi(lowland.folder / "scene.img", values, wavelength=bands), "--method", "pca", "--prepare", "mnf"
    )


@pytest.fixture
def run(lowland):
    write_library(lowland.folder / "library.csv")
    return mapped(lowland, scene_values())


def test_a_few_bands_give_only_a_hint(lowland):
    bands = np.linspace(500, 2300, 8)
    library = write_library(lowland.folder / "library.csv")
    folder = classify(lowland, mapped(lowland, scene_values(bands), bands), "--library", library)
    page = (folder / "report.html").read_text()
    assert "in so few bands is only a hint" in page and "It matches" not in page


def test_pixels_get_their_names_and_a_stranger_gets_none(lowland, run):
    folder = classify(lowland, run, "--library", "library.csv")
    assert np.array_equal(names_in(folder), np.array([*MINERALS, ""])[TRUTH])
    assert "Carbonate" in gdal("gdalinfo", folder / "classes.tif")
    matches = np.load(folder / "matches.npy")
    assert np.array_equal(matches[TRUTH < 4, 0], TRUTH[TRUTH < 4] + 1)
    assert matches[TRUTH < 4, 1].min() > 0.9 and matches[TRUTH == 4, 1].max() < 0.6
    page = (folder / "report.html").read_text()
    assert "It matches Oxide &lt;Fe&gt; well." in page and "<Fe>" not in page
    for kind, landmark in enumerate(rows_of(folder / "materials.csv")):
        nearest = np.linalg.norm(run.coordinates - [float(landmark["x1"]), float(landmark["x2"])], axis=1).argmin()
        assert TRUTH[nearest] == kind

    lowland("apply", folder, "scene.img", "-o", "again", "--threads", "1", "--no-figures")
    for name in ["classes.npy", "matches.npy"]:
        assert (lowland.folder / "again" / name).read_bytes() == (folder / name).read_bytes()


def test_groups_are_named_after_their_matches(lowland, run):
    too_few = classify(lowland, run, "--library", "library.csv", "--classes", "3", "--no-figures")
    assert "Taken one by one" in warnings_in(too_few)
    run = lowland.embed("scene.img", "--method", "pca", "--prepare", "brightness,mnf")
    folder = classify(lowland, run, "--library", "library.csv", "--classes", "5", "--no-figures")
    assert not warnings_in(folder)
    assert [name.split(" (")[0] for name in names_in(folder)[[0, 80, 160, 240]]] == list(MINERALS)
    assert not any(mineral in names_in(folder)[-1] for mineral in MINERALS)
    assert len(rows_of(folder / "matches.csv")) == 15


def test_a_large_library_gives_only_the_materials_that_are_there(lowland, run):
    random = np.random.default_rng(0)
    others = {
        f"Other {number}": [(random.uniform(450, 1100), 20), (random.uniform(1900, 2400), 20)] for number in range(120)
    }
    twins = {"Clay twin": [(at + 0.5, width) for at, width in MINERALS["Clay"]]}
    write_library(lowland.folder / "large.csv", minerals=others | MINERALS | twins)
    folder = classify(lowland, run, "--library", "large.csv", "--no-figures")
    assert len(rows_of(folder / "classes.csv")) == 4
    assert np.array_equal(np.char.replace(names_in(folder), " twin", ""), np.array([*MINERALS, ""])[TRUTH])


def test_a_library_that_does_not_cover_the_bands(lowland, run):
    write_library(lowland.folder / "thermal.csv", np.arange(8000.0, 12000, 50))
    assert "does not cover" in lowland.refusal("classify", run, "--library", "thermal.csv", "-o", "out")
    write_library(lowland.folder / "swir.csv", FINE[FINE > 1950])
    folder = classify(lowland, run, "--library", "swir.csv", "--no-figures")
    assert "rest on those alone" in warnings_in(folder)
    assert set(names_in(folder)[TRUTH == 2]) == {"Carbonate"}
    write_library(lowland.folder / "wrong.csv", minerals={"A": [(700, 15)], "B": [(1050, 15)]})
    assert "Nothing in the library matches" in warnings_in(
        classify(lowland, run, "--library", "wrong.csv", "--no-figures")
    )


def test_radiance_is_told_from_reflectance(lowland, run):
    assert "radiance" not in warnings_in(classify(lowland, run, "--library", "library.csv", "--no-figures"))
    sunlight = 1e16 / BANDS**5 / np.expm1(2490 / BANDS) * absorbing([(762, 8), (940, 20), (1135, 20)], BANDS)
    lit = mapped(lowland, scene_values() * sunlight)
    assert "radiance" in warnings_in(classify(lowland, lit, "--library", "library.csv", "--no-figures"))


def test_what_a_correction_for_the_air_leaves_is_passed_over(lowland, run):
    residue = np.where(abs(BANDS - 1860) < 50, 0.02, 1) + (abs(BANDS - 1940) < 10) + 0.2 * (abs(BANDS - 1130) < 10)
    folder = classify(lowland, mapped(lowland, scene_values() * residue), "--library", "library.csv", "--no-figures")
    assert np.array_equal(names_in(folder), np.array([*MINERALS, ""])[TRUTH])


def test_a_stored_library_of_version_1_opens(lowland, run):
    folder = classify(lowland, run, "--library", "library.csv", "--no-figures")
    shutil.copy(Path(__file__).parent / "stored" / "library-1.lowland", folder / "library.lowland")
    lowland("apply", folder, "scene.img", "-o", "again", "--no-figures")
    assert np.array_equal(names_in(lowland.folder / "again"), np.array([*MINERALS, ""])[TRUTH])
    (folder / "library.lowland").write_bytes((folder / "model.lowland").read_bytes())
    assert "damaged" in lowland.refusal("apply", folder, "scene.img", "-o", "out")


def test_eight_usgs_minerals_get_their_names(lowland, data):
    library = data / "libraries/s07_AV95_envi.sli"
    header = library.with_suffix(".hdr").read_text()
    names = [name.split()[0] for name in header.split("spectra names = {")[1].split("}")[0].split(",")]
    spectra = np.fromfile(library, "<f4").reshape(len(names), -1)
    order = np.argsort(spectra[0])  # the first record holds the wavelengths
    minerals = ["Alunite", "Buddingtonite", "Calcite", "Chlorite", "Gypsum", "Hematite", "Kaolinite", "Muscovite"]
    whole = [next(i for i, name in enumerate(names) if name == one and spectra[i].min() > 0) for one in minerals]
    clean = np.array([np.interp(BANDS, 1000 * spectra[0, order], spectra[i, order]) for i in whole]).repeat(50, axis=0)
    random = np.random.default_rng(0)
    seen = clean * random.uniform(0.4, 1, (400, 1)) + random.normal(0, 0.003, clean.shape)
    folder = classify(lowland, mapped(lowland, seen.reshape(20, 20, -1)), "--library", library, "--no-figures")
    assert (names_in(folder).reshape(8, 50) == np.array(minerals)[:, None]).mean(axis=1).min() > 0.9


def test_likeness_to_a_pixel_a_selection_and_a_spectrum(lowland, run):
    def similarity(*options):
        return np.load(classify(lowland, run, "--no-figures", "--like", *options) / "similarity.npy")

    to_pixel = similarity("6,3")
    assert to_pixel.argmax() == 5 * 20 + 2 and to_pixel.max() == 1
    assert set(TRUTH[np.argsort(-to_pixel)[:20]]) == {1}
    assert np.array_equal(similarity("x={},y={}".format(*ground(2.9, 5.1))), to_pixel)
    assert np.allclose(similarity(lowland.word(scene_values()[5, 2])), to_pixel, atol=1e-3)

    to_area = similarity(vectors(lowland.folder / "area.gpkg", [(box((0, 8, 20, 10)), "a")]))
    assert np.array_equal(np.flatnonzero(to_area == 1), np.arange(160, 200))
    assert to_area[TRUTH == 2].min() > to_area[TRUTH != 2].max()
    (run.folder / "explorer").mkdir()
    selection = {"name": "pit", "mask": np.packbits(to_area == 1, bitorder="little").tobytes().hex()}
    stored = {"format": "lowland-explorer-selections", "version": 1, "selections": [selection]}
    (run.folder / "explorer/selections.json").write_text(json.dumps(stored))
    assert np.array_equal(similarity("pit"), to_area)

    to_name = similarity("mica", "--library", "library.csv")
    assert to_name[TRUTH == 1].min() > 0.8 > to_name[TRUTH != 1].max()
    write_library(lowland.folder / "one.csv", minerals={"Mica": MINERALS["Mica"]})
    folder = classify(lowland, run, "--like", "one.csv")
    assert np.array_equal(np.load(folder / "similarity.npy"), to_name)
    assert "UTM zone 33" in gdal("gdalinfo", folder / "similarity.tif")

    for options, words in [
        (["21,1"], "off the scene"),
        (["quarry"], "names nothing"),
        (["gold", "--library", "library.csv"], "no material"),
        (["1,1", "--classes", "3"], "--classes"),
    ]:
        assert words in lowland.refusal("classify", run, "-o", "out", "--like", *options)


def test_likeness_in_a_table(lowland):
    (lowland.folder / "soils.csv").write_text("id,Cu,Zn\n" + "".join(f"s{i},{i},{i % 3}\n" for i in range(30)))
    (lowland.folder / "ore.csv").write_text("Zn,Cu\n2,20\n")
    run = lowland.embed("soils.csv", "--method", "pca")
    by_name, by_file = (
        rows_of(classify(lowland, run, "--like", like) / "similarity.csv") for like in ["s20", "ore.csv"]
    )
    assert by_name == by_file and max(by_name, key=lambda row: float(row["similarity"]))["name"] == "s20"
