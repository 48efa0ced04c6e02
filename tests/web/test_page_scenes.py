import json
import subprocess

import numpy as np
import pytest
from explorer_driver import Explorer, in_triangle, numbers, read_csv, read_raster
from PIL import Image
from playwright.sync_api import expect

LASSO = [[0.45, 0.1], [0.05, 0.9], [0.8, 0.8]]


def pixel_spots(explorer):
    return explorer.pixel_spots(30, 40)


def lit_pixels(explorer, before):
    return (explorer.colors_at(pixel_spots(explorer)) == before).all(axis=1)


def lasso(explorer, scene):
    corners = explorer.within(LASSO)
    explorer.press("Lasso")
    explorer.drag(corners)
    inside = in_triangle(explorer.spots(scene.coordinates), corners)
    assert 100 < inside.sum() < 1100
    return inside


def draw_region(explorer):
    spots = pixel_spots(explorer)
    corners = np.round(spots[[45, 435, 1090]] + [2, 1])
    explorer.drag(corners)
    return in_triangle(spots, corners)


def check_spectrum(explorer, spectra):
    records = read_csv(explorer.download("Mean"))
    wavelengths, mean, deviation = numbers(records, "wavelength_nm", "mean", "deviation").T
    assert np.allclose(mean, spectra.mean(axis=0), rtol=1e-5)
    assert np.allclose(deviation, spectra.std(axis=0), rtol=1e-5)

    drawn = explorer.panel.locator(".curve").last.get_attribute("points")
    x, y = np.array([pair.split(",") for pair in drawn.split()], float).T
    assert np.corrcoef(x, wavelengths)[0, 1] > 0.9999 and np.corrcoef(y, mean)[0, 1] < -0.9999
    explorer.hover(explorer.within([0.99, 0.5], explorer.panel.locator(".plot")))
    expect(explorer.panel.locator(".place")).to_have_text(f"Band 50, {wavelengths[-1]:.0f} nm")
    reading = explorer.panel.locator("figcaption b").first.inner_text().split("±")
    assert [float(word) for word in reading] == pytest.approx([mean[-1], deviation[-1]], rel=1e-3)


def test_a_lasso_lights_up_its_pixels_and_plots_their_spectrum(explore, scene):
    explorer = explore(scene.run)
    before = explorer.colors_at(pixel_spots(explorer))
    inside = lasso(explorer, scene)
    assert np.array_equal(lit_pixels(explorer, before), inside)
    check_spectrum(explorer, read_raster(scene.source)[inside])


def test_a_region_of_the_scene_lights_up_its_points(explore, scene):
    explorer = explore(scene.run)
    explorer.choose("Colour by", "One colour")
    inside = draw_region(explorer)
    assert explorer.heading() == f"{inside.sum()} pixels selected"
    rows = explorer.lone_rows(scene.coordinates, 40)
    assert 0 < inside[rows].sum() < 40
    assert np.array_equal(explorer.colors_at(explorer.spots(scene.coordinates[rows]))[:, 0] < 100, inside[rows])

    explorer.hover(pixel_spots(explorer)[7 * 40 + 12])
    expect(explorer.page.get_by_role("tooltip")).to_contain_text("Line 8, column 13")
    ring = explorer.within([0.5, 0.5], explorer.map.locator(".hovered"))
    assert np.abs(ring - explorer.spots(scene.coordinates[7 * 40 + 12])).max() <= 1


def test_the_scene_takes_the_colours_of_the_map(explore, scene):
    explorer = explore(scene.run)
    explorer.choose("Colour by", "False colour")
    figure = np.asarray(Image.open(scene.run / "false-color.png").convert("RGB").resize((40, 30), Image.NEAREST))
    assert np.array_equal(explorer.colors_at(pixel_spots(explorer)), figure.reshape(-1, 3))

    spectra = read_raster(scene.source)
    explorer.choose("Colour by", "Band")
    slider = explorer.legend.get_by_role("slider")
    explorer.drag(explorer.within([[0.05, 0.5], [1.2, 0.5]], slider))
    green = explorer.colors_at(pixel_spots(explorer))[:, 1]
    assert np.corrcoef(green, spectra[:, -1])[0, 1] > 0.98

    explorer.press("Image")
    red = explorer.colors_at(pixel_spots(explorer))[:, 0]
    likeness = np.corrcoef(red, spectra.T)[0, 1:]
    assert likeness.max() > 0.98 and likeness.argmax() < 12


def test_named_selections_survive_a_restart_and_make_a_class_raster(explore, scene):
    explorer = explore(scene.run)
    first = lasso(explorer, scene)
    explorer.save_selection("alteration")
    second = draw_region(explorer)
    explorer.save_selection("pit")
    explorer.server.stop()

    explorer = explore(explorer.run)
    explorer.press(f"alteration {first.sum():,}")
    assert explorer.selected_rows() == list(np.flatnonzero(first))
    raster = explorer.download("Save the selections alone as a raster")
    assert np.array_equal(read_raster(raster)[:, 0], np.where(second, 2, first))
    written, given = (
        json.loads(subprocess.check_output(["gdalinfo", "-json", path])) for path in (raster, scene.source)
    )
    assert all(written[key] == given[key] for key in ("geoTransform", "coordinateSystem"))

    explorer.press("Delete alteration")
    explorer.page.reload()
    expect(explorer.page.get_by_role("list", name="Saved selections").locator(".name")).to_have_text(["pit"])


def test_a_shared_scene_needs_no_server(explore, context, scene):
    served = explore(scene.run)
    region = draw_region(served)
    served.save_selection("pit")
    file = served.download("Share")
    served.server.stop()

    requests = []
    context.on("request", lambda request: requests.append(request.url))
    explorer = Explorer(context.new_page(), file.as_uri(), served.run)
    before = explorer.colors_at(pixel_spots(explorer))
    inside = lasso(explorer, scene)
    assert np.array_equal(lit_pixels(explorer, before), inside)
    check_spectrum(explorer, read_raster(scene.source)[inside])
    explorer.press(f"pit {region.sum():,}")
    assert np.array_equal(lit_pixels(explorer, before), region)
    assert [url for url in requests if not url.startswith(("blob:", "data:"))] == [file.as_uri()]
