"""`lowland classify`, and `apply` with its folder."""

import csv
import json
import shutil
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from explorer_client import Explorer, mask
from gis_files import PIXEL, WEST, box, envi, gdal, ground, point, transform_of, vectors
from numpy.testing import assert_allclose, assert_array_equal
from numpy.typing import NDArray
from PIL import Image
from scipy.io import loadmat
from sklearn.cluster import HDBSCAN
from sklearn.datasets import make_blobs, make_moons
from sklearn.metrics import adjusted_rand_score, cohen_kappa_score, normalized_mutual_info_score

PCA = ("--method", "pca", "--quality", "no")
STORED = Path(__file__).with_name("stored_classes")
WAVELENGTHS = np.linspace(450, 2350, 12)
SPECTRA = np.array([0.5 - 0.3 * np.exp(-(((WAVELENGTHS - at) / 200) ** 2)) for at in (600, 1100, 1600, 2200)])
# Four fields of 20 x 24 pixels.
FIELDS = np.add.outer(np.arange(40) // 20 * 2, np.arange(48) // 24)


class Classes:
    """A folder that `classify` wrote, or `apply` with one."""

    def __init__(self, lowland: Any, *arguments: Any, command: str = "classify", figures: bool = False) -> None:
        self.folder = lowland.new_path("classes")
        lowland(command, *arguments, "-o", self.folder, *([] if figures else ["--no-figures"]))
        self.classes, self.confidence = (np.load(self.folder / f"{name}.npy") for name in ("classes", "confidence"))
        self.report = json.loads((self.folder / "report.json").read_text())
        self.warnings, self.notes = (" ".join(self.report[key]) for key in ("warnings", "notes"))

    def table(self, name: str) -> list[dict[str, str]]:
        return list(csv.DictReader((self.folder / name).read_text().splitlines()))


def fields(noise: float = 0.01, truth: NDArray[Any] = FIELDS) -> NDArray[Any]:
    return np.asarray(SPECTRA[truth] + np.random.default_rng(0).normal(0, noise, (*truth.shape, len(WAVELENGTHS))))


def few(truth: NDArray[Any], count: int = 10) -> NDArray[Any]:
    """So many labels of each class but 0."""
    random, labels = np.random.default_rng(0), np.zeros_like(truth)
    for number in np.unique(truth[truth > 0]):
        labels.flat[random.permutation(np.flatnonzero(truth == number))[:count]] = number
    return labels


@pytest.fixture
def run(lowland: Any) -> Any:
    return lowland.embed(envi(lowland.folder / "scene.img", fields(), wavelength=WAVELENGTHS), *PCA)


def test_polygons_give_a_class_map_for_a_gis(lowland: Any, run: Any) -> None:
    names = ["basalt", "chert <&>", "granite", "=shale"]
    corners = [(left + step, top + step) for top in (2, 22) for left in (2, 26) for step in (0, 12)]
    polygons = [(box((x, y, x + 3, y + 3)), names[i // 2]) for i, (x, y) in enumerate(corners)]
    units = vectors(lowland.folder / "units.gpkg", polygons)
    found = Classes(lowland, run, "--labels", units, "--label-field", "rock", figures=True)
    summary = found.table("classes.csv")
    numbers = {line["name"].lstrip("'"): int(line["class"]) for line in summary}
    expected = np.array([numbers[name] for name in names])[FIELDS]
    assert_array_equal(found.classes, expected.ravel())
    assert_array_equal(np.asarray(Image.open(found.folder / "classes.tif")), expected)
    assert_array_equal(np.asarray(Image.open(found.folder / "confidence.tif")).ravel(), found.confidence)
    assert transform_of(found.folder / "classes.tif") == transform_of(lowland.folder / "scene.img")
    band = json.loads(gdal("gdalinfo", "-json", found.folder / "classes.tif"))["bands"][0]
    assert [band["categories"][numbers[name]] for name in names] == names
    assert len({tuple(entry) for entry in band["colorTable"]["entries"][:5]}) == 5
    for line in summary:
        assert (int(line["count"]), float(line["area_m2"])) == (480, 480 * PIXEL**2)
        assert_allclose(
            np.array(list(line.values())[5:], float), fields()[expected == int(line["class"])].mean(0), 1e-5
        )
    assert_array_equal(np.array(found.report["tables"]["confusion"]["values"])[:, :4], 18 * np.eye(4))
    page = (found.folder / "report.html").read_text()
    assert "chert &lt;&amp;&gt;" in page and "<&>" not in page and (found.folder / "classes.png").exists()


@pytest.mark.parametrize("options", [(), ("--method", "hdbscan"), ("--labels", few(FIELDS + 1), "--smooth", "yes")])
def test_the_same_bytes_at_any_thread_count_and_from_apply(lowland: Any, run: Any, options: tuple[Any, ...]) -> None:
    one, three = (Classes(lowland, run, *options, "--threads", threads) for threads in (1, 3))
    shutil.rmtree(run.folder)
    again = Classes(lowland, one.folder, lowland.folder / "scene.img", command="apply")
    for name in ("classes.npy", "confidence.npy", "classes.tif", "classes.csv"):
        assert len({(found.folder / name).read_bytes() for found in (one, three, again)}) == 1
    assert (one.folder / "classifier.lowland").read_bytes() == (three.folder / "classifier.lowland").read_bytes()
    assert adjusted_rand_score(FIELDS.ravel(), one.classes) > 0.99


def test_a_pixel_does_not_depend_on_its_block(lowland: Any) -> None:
    truth = np.tile(FIELDS, (9, 4))  # more pixels than a block has
    scene = fields(0.15, truth).astype("f4")
    run = lowland.embed(scene, *PCA, "--fit-rows", 3000)
    whole = Classes(lowland, run, "--labels", few(truth + 1), "--smooth", "yes")
    part = Classes(lowland, whole.folder, scene[200:], command="apply")
    assert_array_equal(part.confidence[6 * 192 :], whole.confidence[206 * 192 :])


def test_held_out_labels_decide_on_the_ground(lowland: Any) -> None:
    run, labels = lowland.embed(fields(0.2), *PCA), few(FIELDS + 1)
    right = [
        (Classes(lowland, run, "--labels", labels, "--smooth", how).classes == FIELDS.ravel() + 1).mean()
        for how in ("no", "yes")
    ]
    assert right[1] > right[0] + 0.1
    # Here the classes are scattered pixel by pixel, over fields that differ far more.
    scattered = np.random.default_rng(1).integers(1, 3, FIELDS.shape)
    scene = fields(0.002) + np.random.default_rng(2).normal(0, 0.02, (40, 48, 12)) * (np.arange(12) > 0)
    scene[..., 0] += 0.03 * scattered - SPECTRA[FIELDS, 0]
    found = Classes(lowland, lowland.embed(scene, *PCA), "--labels", few(scattered, 150))
    assert "taken alone" in found.notes and (found.classes == scattered.ravel()).mean() > 0.95


def test_the_accuracy_is_not_flattered_by_labels_that_touch(lowland: Any) -> None:
    random = np.random.default_rng(0)
    patches = np.kron(np.arange(36).reshape(6, 6), np.ones((12, 12), int))
    scene = random.normal(size=(36, 8))[patches] + random.normal(0, 0.05, (72, 72, 8))
    inside = np.tile(np.pad(np.ones((4, 4), int), 4), (6, 6))
    meaningless = random.permutation(np.arange(36) % 3 + 1)[patches] * inside
    found = Classes(lowland, lowland.embed(scene, *PCA), "--labels", meaningless)
    assert found.report["quality"]["accuracy"]["value"] < 60 and "Most held-out labels" in found.warnings


def test_what_is_unlike_every_class_gets_none_and_is_asked_about(lowland: Any, run: Any) -> None:
    numbers = np.array([10, 300, 7, 0])[FIELDS]
    found = Classes(lowland, run, "--labels", few(numbers))
    assert_array_equal(found.classes, numbers.ravel())
    assert_array_equal(found.confidence == 0, numbers.ravel() == 0)
    first = found.table("next-labels.csv")[0]
    line, column = int(first["line"]) - 1, int(first["column"]) - 1
    assert FIELDS[line, column] == 3 and [float(first["x"]), float(first["y"])] == ground(column + 0.5, line + 0.5)
    other_units = Classes(lowland, found.folder, 1000 * fields(), command="apply")
    assert not other_units.classes.any() and "same units" in other_units.warnings


def test_named_classes_of_a_raster_keep_their_numbers(lowland: Any, run: Any) -> None:
    raster = envi(lowland.folder / "known.img", few(np.array([2, 4, 5, 0])[FIELDS]))
    with raster.with_suffix(".hdr").open("a") as header:
        header.write("classes = 6\nclass names = {none, a, clay, b, sand, silt}\n")
    lines = Classes(lowland, run, "--labels", raster).table("classes.csv")
    assert [(line["class"], line["name"]) for line in lines] == [("2", "clay"), ("4", "sand"), ("5", "silt")]


def test_one_class_and_lone_labels(lowland: Any, run: Any) -> None:
    for count in (10, 1):
        only = Classes(lowland, run, "--labels", few((FIELDS == 2).astype(int), count))
        assert not only.classes[FIELDS.ravel() != 2].any() and only.classes[FIELDS.ravel() == 2].mean() > 0.9
    lone = Classes(lowland, run, "--labels", few(FIELDS + 1, 1))
    assert_array_equal(lone.classes, FIELDS.ravel() + 1)
    assert "only one label" in lone.warnings and "not known" in lone.report["verdict"] and not lone.report["quality"]


def test_labels_on_missing_pixels_are_left_out(lowland: Any) -> None:
    scene = np.where((FIELDS == 3)[..., None], np.nan, fields())
    run = lowland.embed(scene, *PCA)
    found = Classes(lowland, run, "--labels", few(FIELDS + 1))
    assert_array_equal(found.classes, (FIELDS.ravel() + 1) % 4)
    assert_array_equal(np.isnan(found.confidence), FIELDS.ravel() == 3)
    assert 'lacks "4"' in found.warnings
    assert "all labels lie on" in lowland.refusal("classify", run, "--labels", (FIELDS == 3).astype(int), "-o", "out")


def test_bad_calls_are_refused(lowland: Any, run: Any) -> None:
    def refusal(*words: Any) -> str:
        return str(lowland.refusal("classify", *words, "-o", "out"))

    away = vectors(lowland.folder / "away.gpkg", [(point(500, 500), "a"), (point(600, 500), "b")])
    assert "none of its 2 features" in refusal(run, "--labels", away, "--label-field", "rock")
    assert "none of the pixels has a label" in refusal(run, "--labels", 0 * FIELDS)
    assert "holds 255" in refusal(run, "--labels", np.arange(1920).reshape(40, 48))
    assert "without labels" in refusal(run, "--labels", FIELDS, "--classes", 3)
    assert "hdbscan" in refusal(run, "--min-size", 9)
    assert "no selections" in refusal(run, "--labels", "selections")
    assert "lowland embed" in refusal("scene.img")
    for suffix in ("img", "hdr"):
        (lowland.folder / f"scene.{suffix}").rename(lowland.folder / f"moved.{suffix}")
    assert "--input" in refusal(run)
    assert "does not hold the values" in refusal(run, "--input", fields(0.02))
    assert Classes(lowland, run, "--input", "moved.img").classes.max() == 4


def test_selections_of_the_explorer_are_labels(lowland: Any, run: Any) -> None:
    with Explorer(lowland, run) as explorer:
        for field, name in enumerate("dcba"):
            explorer.post(f"selections?name={name}", mask(few(FIELDS + 1).ravel() == field + 1))
    for spec in ("selections", run.folder / "explorer/selections.json"):
        found = Classes(lowland, run, "--labels", spec)
        assert_array_equal(found.classes, FIELDS.ravel() + 1)
        assert [line["name"] for line in found.table("classes.csv")] == list("dcba")


def test_a_column_of_a_table(lowland: Any) -> None:
    rows, truth = make_blobs(300, 4, centers=3, cluster_std=0.5, random_state=1)
    lines = [f"s{i},{','.join(map(str, row))},{truth[i] if i < 30 else ''}" for i, row in enumerate(rows)]
    (table := lowland.folder / "assays.csv").write_text("\n".join(["sample,a,b,c,d,unit", *lines]))
    run = lowland.embed(table, "--labels", "unit", *PCA)
    found = Classes(lowland, run, "--labels", "unit", figures=True)
    assert_array_equal(found.classes, np.array([3, 1, 2])[truth])
    assert '"0" is 3' in found.warnings
    assert [(line["name"], line["class_name"]) for line in found.table("rows.csv")] == [
        (f"s{i}", str(label)) for i, label in enumerate(truth)
    ]
    assert "embed again with --labels d" in lowland.refusal("classify", run, "--labels", "d", "-o", "out")


def test_unlabelled_rows_carry_a_class_along(lowland: Any) -> None:
    rows, truth = make_blobs(900, 40, centers=6, cluster_std=9, random_state=0)
    labels = few(truth + 1, 3)
    whole = Classes(lowland, lowland.embed(rows, *PCA), "--labels", np.where(labels, labels, np.nan))
    alone = Classes(lowland, lowland.embed(rows[labels > 0], *PCA), "--labels", labels[labels > 0])
    without = Classes(lowland, alone.folder, rows, command="apply")
    assert (whole.classes == truth + 1).mean() > (without.classes == truth + 1).mean() + 0.03


def test_several_scenes_each_get_their_raster(lowland: Any) -> None:
    parts = {"west": np.s_[:, :30], "east": np.s_[10:, 30:]}
    scenes = [
        envi(lowland.folder / f"{name}.img", fields()[part], west=WEST + 30 * PIXEL * i)
        for i, (name, part) in enumerate(parts.items())
    ]
    found = Classes(lowland, lowland.embed(*scenes, "--as", "scenes", *PCA), "--classes", 4)
    rasters = [found.folder / name / "classes.tif" for name in parts]
    assert list(map(transform_of, rasters)) == list(map(transform_of, scenes))
    classes = np.concatenate([np.asarray(Image.open(raster)).ravel() for raster in rasters])
    assert adjusted_rand_score(np.concatenate([FIELDS[part].ravel() for part in parts.values()]), classes) == 1


def test_areas_in_degrees_are_on_the_ground(lowland: Any, run: Any) -> None:
    found = Classes(lowland, run, "--classes", 1)
    gdal(
        "gdal_translate",
        "-a_srs",
        "EPSG:4326",
        "-a_ullr",
        0,
        90,
        360,
        -90,
        lowland.folder / "scene.img",
        lowland.folder / "globe.tif",
    )
    (line,) = Classes(lowland, found.folder, "globe.tif", command="apply").table("classes.csv")
    assert float(line["area_m2"]) == pytest.approx(5.10066e14, rel=1e-3)


@pytest.mark.parametrize("method", ["linked", "kmeans", "spectral"])
def test_more_groups_split_and_do_not_shuffle(lowland: Any, method: str) -> None:
    rows, truth = make_blobs(1200, 6, centers=5, random_state=2)
    run = lowland.embed(rows, *PCA)
    five, six = (Classes(lowland, run, "--method", method, "--classes", count).classes for count in ("auto", 6))
    assert adjusted_rand_score(truth, five) > 0.99
    assert set(six[five != six]) == {6} and len(set(five[five != six])) == 1


def test_a_small_distinct_group_survives(lowland: Any) -> None:
    rows, truth = make_blobs([3000, 3000, 3000, 12], 6, random_state=3)
    run = lowland.embed(rows, *PCA)
    for count in ("auto", 4):
        assert adjusted_rand_score(truth == 3, (found := Classes(lowland, run, "--classes", count).classes) == 4) == 1
        assert adjusted_rand_score(truth, found) > 0.99


def test_few_distinct_rows_give_fewer_groups(lowland: Any) -> None:
    found = Classes(lowland, lowland.embed(np.tile(np.eye(3), (20, 1)), *PCA), "--classes", 5)
    assert "Only 3 of the 5" in found.warnings and adjusted_rand_score(np.arange(60) % 3, found.classes) == 1


@pytest.mark.parametrize("columns", [2, 10])
def test_hdbscan_agrees_with_scikit_learn(lowland: Any, columns: int) -> None:
    rows = make_blobs(2000, columns, centers=6, cluster_std=2 if columns > 2 else 0.6, random_state=0)[0]
    rows[:500, :2] = 8 * make_moons(500, noise=0.05, random_state=0)[0] + 20
    found = Classes(lowland, lowland.embed(rows, *PCA), "--method", "hdbscan", "--min-size", 20, "--neighbors", 6)
    theirs = HDBSCAN(min_cluster_size=20, min_samples=6, copy=True).fit(rows)
    assert adjusted_rand_score(theirs.labels_, found.classes) > 0.995
    assert np.mean((theirs.labels_ < 0) == (found.classes == 0)) > 0.995
    # Equal distances may be taken in another order, which moves the density at which a group ends.
    assert np.abs(theirs.probabilities_ - found.confidence).mean() < 0.01


@pytest.mark.parametrize("name", ["labels", "linked", "hdbscan"])
def test_stored_classifiers_of_version_1_give_their_classes(lowland: Any, name: str) -> None:
    with zipfile.ZipFile(STORED / "version-1.zip") as stored:
        stored.extractall(lowland.folder)
    found = Classes(lowland, name, "scene.npy", command="apply")
    assert_array_equal(found.classes, np.load(lowland.folder / name / "classes.npy"))
    assert_allclose(found.confidence, np.load(lowland.folder / name / "confidence.npy"), atol=1e-3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "newer"),
        ({"classes": []}, "damaged"),
        ({"label_centers": 9999}, "damaged"),
        ({"reach": "x"}, "damaged"),
    ],
)
def test_a_damaged_or_newer_classifier_is_refused(lowland: Any, change: dict[str, Any], message: str) -> None:
    with zipfile.ZipFile(STORED / "version-1.zip") as stored:
        stored.extractall(lowland.folder)
    with zipfile.ZipFile(file := lowland.folder / "labels/classifier.lowland") as whole:
        entries = {name: whole.read(name) for name in whole.namelist()}
    entries["model.json"] = json.dumps(json.loads(entries["model.json"]) | change).encode()
    with zipfile.ZipFile(file, "w") as changed:
        for name, content in entries.items():
            changed.writestr(name, content)
    assert message in lowland.refusal("apply", "labels", "scene.npy", "-o", "out")


def test_real_scenes(lowland: Any, data: Path) -> None:
    pines = data / "indian-pines-16"
    salinas = loadmat(data / "salinas-a/SalinasA_gt.mat")["salinasA_gt"]
    for scene, truth, least_kappa, least_nmi in [
        (pines / "Indian_pines_corrected.npy", np.load(pines / "Indian_pines_gt.npy"), 0.75, 0.55),
        (data / "salinas-a/SalinasA_corrected.mat", salinas, 0.93, 0.8),
    ]:
        run, labels, flat = lowland.embed(scene, "--prepare", "mnf", *PCA), few(truth), truth.ravel()
        tested = (flat > 0) & (labels.ravel() == 0)
        assert cohen_kappa_score(flat[tested], Classes(lowland, run, "--labels", labels).classes[tested]) > least_kappa
        groups = Classes(lowland, run, "--classes", 16).classes
        assert normalized_mutual_info_score(flat[flat > 0], groups[flat > 0]) > least_nmi
