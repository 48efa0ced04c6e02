"""The pane beside the map, and the spectra of what is chosen in it."""

import numpy as np
from explorer_driver import lowland

WAVELENGTHS = np.r_[400:1300:30, 1500:2400:30]


def write_scene(path, west, seed):
    """12 by 16 pixels of 30 m, with a rising continuum, one absorption, and a gap in the bands."""
    random = np.random.default_rng(seed)
    clean = (0.2 + WAVELENGTHS / 5000) * (1 - 0.4 * np.exp(-(((WAVELENGTHS - 2100) / 60) ** 2)))
    cube = clean * random.uniform(0.8, 1.2, (12, 16, 1)) + random.normal(0, 0.002, (12, 16, len(clean)))
    cube.astype("<f4").tofile(path)
    path.with_suffix(".hdr").write_text(
        f"ENVI\nlines = 12\nsamples = 16\nbands = {len(clean)}\ndata type = 4\ninterleave = bip\nbyte order = 0\n"
        f"wavelength units = Nanometers\nwavelength = {{{', '.join(map(str, WAVELENGTHS))}}}\n"
        f"map info = {{UTM, 1, 1, {west}, 5800000, 30, 30, 33, North, WGS-84}}\n"
    )
    return cube


def test_scenes_are_switched_and_show_their_place_their_bands_and_their_spectra(explore, tmp_path):
    write_scene(tmp_path / "west.img", 400_000, 0)
    cube = write_scene(tmp_path / "east.img", 500_000, 1)
    lowland(tmp_path, "embed", "west.img", "east.img", "--as", "scenes", "-o", "run", "-m", "pca", "--no-figures")
    explorer = explore(tmp_path / "run")
    explorer.choose("Scene shown", "east")
    spots = explorer.pixel_spots(12, 16)
    explorer.hover(spots[2 * 16 + 5])
    name, place = explorer.page.locator(".readout").inner_text().split(" · ")
    assert name == "east, line 3, column 6"
    assert np.allclose([float(word) for word in place.split(" (")[0].split(",")], [500_165, 5_799_925], atol=2)

    explorer.press("RGB")
    explorer.choose("Red", "Band 51, 2100 nm")
    explorer.key("Escape")
    red = explorer.colors_at(spots)[:, 0]
    assert np.corrcoef(red, cube.reshape(192, -1).T)[0, 1:].argmax() == 50

    explorer.shift_click(spots[[40]])
    assert np.abs(explorer.within([0.5, 0.5], explorer.scene.locator(".ring")) - spots[40]).max() <= 1
    explorer.press("Remove continuum")
    curves = [curve.get_attribute("points").split() for curve in explorer.panel.locator(".curve").all()]
    assert [len(curve) for curve in curves] == [30, 30]
    for share, expected in ((0.25, 1), (0.87, 0.6)):
        explorer.hover(explorer.within([share, 0.5], explorer.panel.locator(".plot")))
        assert abs(float(explorer.panel.locator("figcaption b").first.inner_text().split()[0]) - expected) < 0.04


def test_a_table_s_samples_lie_on_the_ground_and_down_their_holes(explore, tmp_path):
    holes, depths = np.divmod(np.arange(90), 30)
    collars = np.array([[400_000, 5_800_000], [400_900, 5_800_100], [400_300, 5_800_800]])[holes]
    values = np.random.default_rng(0).uniform(1, 9, (90, 3))
    lines = [
        ",".join(map(str, [f"DH{hole}", *collar, 2 * depth, 2 * depth + 2, *row]))
        for hole, depth, collar, row in zip(holes, depths, collars, values, strict=True)
    ]
    (tmp_path / "holes.csv").write_text("\n".join(["hole_id,easting,northing,from,to,Cu,Zn,Pb", *lines, ""]))
    lowland(tmp_path, "embed", "holes.csv", "-o", "run", "-m", "pca", "--no-figures")
    explorer = explore(tmp_path / "run")

    def chosen():
        return explorer.heading(), {line[3] for line in explorer.cells("Selected rows")}

    log = explorer.page.get_by_role("img", name="Strip log")
    explorer.drag(explorer.within([[0.4, 0.02], [0.6, 0.02], [0.6, 0.5], [0.4, 0.5]], log))
    assert chosen() == ("15 rows selected", {"DH1"})
    explorer.press("Ground map")
    explorer.drag(
        explorer.within(
            [[0.02, 0.02], [0.98, 0.02], [0.98, 0.45], [0.02, 0.45]],
            explorer.page.get_by_role("img", name="Ground map"),
        )
    )
    assert chosen() == ("30 rows selected", {"DH2"})


def test_a_selection_stands_out_in_a_log_with_many_rows_to_a_pixel(explore, tmp_path):
    values = np.random.default_rng(0).uniform(1, 9, (9000, 3))
    np.savetxt(
        tmp_path / "log.csv", np.c_[np.arange(9000) / 10, values], "%.2f", ",", header="depth,a,b,c", comments=""
    )
    lowland(tmp_path, "embed", "log.csv", "-o", "run", "-m", "pca", "--no-figures", "--quality", "no")
    explorer = explore(tmp_path / "run")
    explorer.choose("Colour by", "One colour")
    log = explorer.page.get_by_role("img", name="Strip log")
    explorer.drag(explorer.within([[0.2, 0.1], [0.8, 0.1], [0.8, 0.5], [0.2, 0.5]], log))
    selected, faded = explorer.colors_at(explorer.within([[0.5, 0.3], [0.5, 0.7]], log))[:, 0]
    assert selected < 20 and faded > 180
