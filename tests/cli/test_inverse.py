"""LAMP, its control points, and `lowland invert`."""

import numpy as np
import pytest
from scipy.io import loadmat
from scipy.spatial.distance import cdist

QUICK = ("--quality", "no")


def random_rows(rows, columns, seed=0):
    return np.random.default_rng(seed).normal(size=(rows, columns)) / np.arange(1, columns + 1) ** 0.5


def orthogonal_fit(point, sources, targets):
    """LAMP from the data to the map, and iLAMP the other way, as the papers write them."""
    weights = 1 / np.sum((sources - point) ** 2, axis=1)
    source, target = (np.average(values, axis=0, weights=weights) for values in (sources, targets))
    left, _, right = np.linalg.svd((weights * (sources - source).T) @ (targets - target), full_matrices=False)
    return (point - source) @ left @ right + target


def invert(lowland, run, positions, *options):
    lowland("invert", run, positions, *options, "-o", path := lowland.new_path("answer", ".npy"))
    return np.load(path)


def table(path, **how):
    return np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2, **how)


def text_file(lowland, text):
    (path := lowland.new_path("text", ".csv")).write_text(text)
    return path


def named_table(lowland, names):
    lines = [f"{name},{a},{b},{c}" for name, (a, b, c) in zip(names, random_rows(len(names), 3), strict=True)]
    return text_file(lowland, "\n".join(["name,Cu,Zn,Pb", *lines]))


def pinned_map(lowland, rows, places):
    """A LAMP map whose first rows lie at `places`."""
    lines = [",".join(map(str, [number, *place])) for number, place in enumerate(places, 1)]
    return lowland.embed(rows, "--controls", text_file(lowland, "\n".join(lines)), *QUICK)


def rms(difference):
    return np.sqrt(np.mean(difference**2))


@pytest.mark.parametrize(("dims", "columns"), [(1, 5), (2, 3), (2, 83), (3, 20), (10, 30)])
def test_lamp_and_the_papers_inverse_equal_a_plain_svd(lowland, dims, columns):
    rows = 40 * random_rows(200, columns) + 100
    places = rows[:30, :dims] + 5 * random_rows(30, dims, 1)
    run = pinned_map(lowland, rows, places)
    expected = [*places, *(orthogonal_fit(row, rows[:30], places) for row in rows[30:])]
    np.testing.assert_allclose(run.coordinates, expected, atol=2e-3)

    positions = 40 * random_rows(25, dims, 2) + 100
    on_map = np.argsort(cdist(positions, run.coordinates))[:, :24]
    in_data = np.argsort(cdist(rows[on_map[:, 0]], rows))[:, :24]
    for source, around in (("map", on_map), ("data", in_data)):
        found = invert(lowland, run, positions, "--neighbors", 24, "--local-scale", "no", "--neighbors-from", source)
        expected = [orthogonal_fit(p, run.coordinates[k], rows[k]) for p, k in zip(positions, around, strict=True)]
        np.testing.assert_allclose(found, expected, atol=5e-3)


def test_each_answer_comes_with_its_distance_from_the_data(lowland):
    rows = 300 * random_rows(200, 6)
    run = lowland.embed(rows, "-m", "lamp")
    positions = np.array([run.coordinates[7], run.coordinates[:9].mean(axis=0), [1e5, 0], [np.nan, 0]])
    done = lowland("invert", run, positions, "-o", "out.npy")
    answers = np.load(lowland.folder / "out.npy")
    distance, remoteness = np.genfromtxt(lowland.folder / "out_distances.csv", delimiter=",", skip_header=1).T
    np.testing.assert_allclose(distance, cdist(answers, rows).min(axis=1), rtol=1e-4, atol=1e-3)
    assert remoteness[0] == 0 < remoteness[1] < 3 < remoteness[2] and np.isnan(answers[3]).all()
    assert "1 of the 4 answers lie far" in done.stderr
    assert 0.3 * rows.std() < run.measure("inverse_error") < rows.std()


def test_a_table_comes_back_with_its_column_names(lowland):
    source = named_table(lowland, [f"core {i}" for i in range(40)])
    run = lowland.embed(source, "-m", "lamp", "--scale", "standard", *QUICK)
    rows = table(source, usecols=(1, 2, 3))
    lowland("invert", run, run.folder / "embedding.csv", "-o", "out.csv")
    assert (lowland.folder / "out.csv").read_text().startswith("Cu,Zn,Pb\n")
    np.testing.assert_allclose(table(lowland.folder / "out.csv"), rows, atol=1e-6)
    assert (lowland.folder / "out_distances.csv").read_text().startswith("distance,remoteness,name\n0,0,core 0\n")
    np.testing.assert_allclose(invert(lowland, run, run.folder / "embedding.npy"), rows, atol=1e-6)
    for one in (run.coordinates[5], text_file(lowland, "{:.9g},{:.9g}".format(*run.coordinates[5]))):
        np.testing.assert_allclose(invert(lowland, run, one), rows[5:6], atol=1e-6)
    assert "end -o with .csv or .npy" in lowland.refusal("invert", run, run.coordinates, "-o", "out.png")
    assert "exists" in lowland.refusal("invert", run, run.coordinates, "-o", "out.csv")
    assert "positions have 3" in lowland.refusal("invert", run, rows, "-o", "other.csv")


@pytest.mark.parametrize("dims", [1, 2])
def test_row_numbers_and_labels_in_an_embedding_are_not_coordinates(lowland, dims):
    rows = random_rows(30, 4)
    run = lowland.embed(rows, "--labels", np.arange(30) % 3 + 1, "-m", "pca", "--dims", dims, *QUICK)
    np.testing.assert_allclose(invert(lowland, run, run.folder / "embedding.csv"), rows, atol=1e-6)
    other = lowland.embed(rows, "-m", "pca", "--dims", dims + 1, *QUICK)
    assert f"positions have {dims}" in lowland.refusal("invert", other, run.folder / "embedding.csv", "-o", "out.csv")


def test_a_scene_comes_back_with_its_wavelengths(lowland):
    cube = random_rows(12 * 9, 5).astype("<f4")
    cube.tofile(lowland.folder / "cube.img")
    header = "samples = 9\nlines = 12\nbands = 5\ndata type = 4\ninterleave = bip\nbyte order = 0\n"
    bands = "wavelength units = Nanometers\nwavelength = {450, 550.5, 650, 850, 2200}\n"
    (lowland.folder / "cube.hdr").write_text(f"ENVI\n{header}{bands}")
    run = lowland.embed("cube.hdr", "-m", "lamp", *QUICK)
    lowland("invert", run, run.folder / "embedding.tif", "-o", "back.tif")
    again = lowland.embed("back.tif", "-m", "pca", *QUICK)
    lowland("invert", again, again.folder / "embedding.tif", "-o", "out.csv")
    assert (lowland.folder / "out.csv").read_text().startswith("450 nm,550.5 nm,650 nm,850 nm,2200 nm\n")
    np.testing.assert_allclose(table(lowland.folder / "out.csv"), cube, atol=1e-6)


@pytest.mark.parametrize(("shape", "suffix"), [((6, 4), "png"), ((6, 4, 3), "png"), ((6, 4), "tif")])
def test_images_come_back_in_their_shape(lowland, shape, suffix):
    images = np.random.default_rng(0).integers(20, 200, (12, *shape)) * (1 if suffix == "png" else -0.125)
    run = lowland.embed(images, "--as", "images", "-m", "pca", *QUICK)
    np.testing.assert_allclose(invert(lowland, run, run.coordinates), images, atol=1e-4)
    lowland("invert", run, run.coordinates, "-o", "folder")
    lowland("invert", run, run.coordinates, "-o", f"files/image.{suffix}")
    lowland("invert", run, run.coordinates[:1], "-o", f"one.{suffix}")
    first = (f"folder/0001.{suffix}", f"files/image_0001.{suffix}", f"one.{suffix}")
    assert len({(lowland.folder / name).read_bytes() for name in first}) == 1
    np.testing.assert_allclose(lowland.apply(run, "folder").coordinates, run.coordinates, atol=1e-3)


def test_a_map_of_distances_has_no_inverse(lowland):
    run = lowland.embed(cdist(*[random_rows(20, 3)] * 2), "--as", "distances", "-m", "sammon", *QUICK)
    assert "no inverse" in lowland.refusal("invert", run, run.coordinates, "-o", "out.csv")


def test_control_points_without_positions_are_laid_out(lowland):
    rows = random_rows(60, 2) @ np.linalg.qr(random_rows(7, 2, 1))[0].T
    run = lowland.embed(rows, "--controls", text_file(lowland, "row\n3\n9\n27\n41\n60\n"), *QUICK)
    assert table(run.folder / "controls.csv")[:, 0].tolist() == [3, 9, 27, 41, 60]
    np.testing.assert_allclose(cdist(run.coordinates, run.coordinates), cdist(rows, rows), atol=0.02)


@pytest.mark.parametrize(
    "names",
    [[f"=core {i}" for i in range(40)], list(range(40, 0, -1)), [f"well {i % 3}" for i in range(40)]],
    ids=["text", "numbers", "repeated"],
)
def test_written_control_points_give_the_same_map(lowland, names):
    source = named_table(lowland, names)
    run = lowland.embed(source, "-m", "lamp", *QUICK)
    again = lowland.embed(source, "--controls", run.folder / "controls.csv", *QUICK)
    np.testing.assert_allclose(again.coordinates, run.coordinates, atol=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "b,0,0\nd,1.5,0\nf,0,-2\n",
        "2 0 0\n4 1.5 0\n6 0 -2\n",
        "2.0e0,0,0\n4.0,1.5,0\n6,0,-2\n",
        "Chosen by eye, 2024\n\nname;x;y\nb;0;0\nd;1,5;0\nf;0;-2\n",
        "x2,X1,Name,label\n0,0,b,7\n0,1.5,d,\n-2,0,f,shale\n",
    ],
)
def test_forms_of_a_file_of_control_points(lowland, text):
    run = lowland.embed(named_table(lowland, "abcdefgh"), "--controls", text_file(lowland, text), *QUICK)
    assert run.coordinates[[1, 3, 5]].tolist() == [[0, 0], [1.5, 0], [0, -2]]


@pytest.mark.parametrize(
    ("names", "text", "words"),
    [
        ("abcdef", "a,0,0\nz,1,0\nc,0,1", "line 2"),
        ("abcdef", "0,0,0\n1,1,0\n2,0,1", "from 1 to 6"),
        ("abcdef", "a,0,0\nb,1\nc,0,1", "line 2"),
        ("abcdef", "a,0,0\nb,1,east\nc,0,1", "not a coordinate"),
        ("abcdef", "a,0,0\nb,1,0", "at least 3"),
        ("abcdef", "a,0,0\nb,1,0\nc,0,1\na,2,2", "lie apart"),
        ("abcdea", "a,0,0\nb,1,0\nc,0,1", "a number from 1 to 6"),
        ("124567", "1,0,0\n3,1,0\n4,0,1", "line 2"),
    ],
)
def test_unsound_control_points_are_refused(lowland, names, text, words):
    controls = text_file(lowland, text)
    assert words in lowland.refusal("embed", named_table(lowland, names), "--controls", controls, "-o", "run")


# `apply` puts a face beside its nearest in the data, which makes that face harder to beat: the gain is then about 10%,
# a little over or under with the instruction set.
@pytest.mark.parametrize(
    ("method", "placed_by", "share"),
    [("tsne", "fit", 0.9), ("tsne", "apply", 0.93), ("lle", "fit", 1), ("lle", "apply", 1)],
)
def test_held_out_faces_beat_the_nearest_face(lowland, data, method, share, placed_by):
    faces = loadmat(data / "frey/frey_rawface.mat")["ff"].T
    held = np.arange(len(faces)) % 10 == 0
    if placed_by == "fit":
        places = lowland.embed(faces, "-m", method, *QUICK).coordinates
        run, positions = pinned_map(lowland, faces[~held], places[~held]), places[held]
    else:
        run = lowland.embed(faces[~held], "-m", method, *QUICK)
        positions = lowland.apply(run, faces[held]).coordinates
    nearest = faces[~held][cdist(positions, run.coordinates).argmin(axis=1)]
    error, to_beat = (rms(found - faces[held].astype(float)) for found in (invert(lowland, run, positions), nearest))
    print(f"{method}, placed by {placed_by}: {error:.2f} against {to_beat:.2f} for the nearest face")
    assert error < share * to_beat
