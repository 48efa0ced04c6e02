"""From a scene to a class map, and the ways of looking that serve it."""

import os
from pathlib import Path

import numpy as np
import pytest
from explorer_driver import ROOT, Explorer, in_triangle, inverse_by_command, lowland, read_raster
from playwright.sync_api import expect


def saved_names(explorer):
    return explorer.page.get_by_role("list", name="Saved selections").locator("li .quiet").all_inner_texts()


def test_ten_clicks_of_each_class_of_indian_pines_give_the_raster_of_classify(explore, tmp_path):
    pines = Path(os.environ.get("LOWLAND_DATA", ROOT.parent / "shared" / "data")).resolve() / "indian-pines-16"
    if "LOWLAND_DATA" not in os.environ and not pines.is_dir():
        pytest.skip(f"there is no real data in {pines}; set LOWLAND_DATA")
    lowland(tmp_path, "embed", pines / "Indian_pines_corrected.npy", "-o", "run", "--no-figures", "--quality", "no")
    truth = np.load(pines / "Indian_pines_gt.npy").ravel()
    explorer = explore(tmp_path / "run")
    page, spots = explorer.page, explorer.pixel_spots(145, 145)

    tags = [view.locator(".tags .chip") for view in (explorer.map, explorer.scene)]
    assert min(one.count() for one in tags) >= 3
    explorer.click(explorer.within([0.5, 0.5], tags[0].first))
    group = int(tags[0].first.inner_text().removeprefix("Group ").split(":")[0])
    expect(explorer.panel.locator(".curve")).not_to_have_count(0)
    by_tag = explorer.heading()
    explorer.legend.locator(".key button").nth(group - 1).click()
    explorer.settle()
    assert by_tag == explorer.heading() != "All 21,025 pixels"
    explorer.press("Clear")

    labels, random = np.zeros_like(truth), np.random.default_rng(0)
    for kind in range(1, 17):
        rows = random.choice(np.flatnonzero(truth == kind), 10, replace=False)
        labels[rows] = kind
        explorer.shift_click(spots[rows])
        page.keyboard.type(f"r{kind}\n")
        expect(explorer.button(f"{kind} 10")).to_be_visible()
    explorer.press("Classify")
    explorer.press("Doubtful")
    doubtful = np.array(explorer.selected_rows())
    corrected = doubtful[(truth[doubtful] == 2) & (labels[doubtful] == 0)][:3]
    assert len(corrected) == 3
    explorer.press("Clear")
    explorer.shift_click(spots[corrected])
    explorer.press("Add to 2")
    labels[corrected] = 2
    expect(explorer.button("classes.tif")).to_be_disabled()
    explorer.press("Classify again")
    classes = read_raster(explorer.download("classes.tif"))[:, 0]

    np.save(tmp_path / "labels.npy", labels.reshape(145, 145))
    lowland(tmp_path, "classify", "run", "--labels", "labels.npy", "-o", "expected", "--no-figures")
    assert np.array_equal(classes, read_raster(tmp_path / "expected/classes.tif")[:, 0])
    assert (classes == truth)[truth > 0].mean() > 0.65


def test_a_name_in_use_asks_first_and_every_change_can_be_undone(explore, table):
    explorer = explore(table.run)
    explorer.press("basalt")
    explorer.save_selection("ore")
    explorer.press("shale")
    explorer.save_selection("ore")
    assert saved_names(explorer) == ["ore\n100"]
    explorer.press("Add to it")
    explorer.press("Rename ore")
    explorer.page.keyboard.type("waste\n")
    explorer.press("Delete waste")
    for expected in (["waste\n200"], ["ore\n200"], ["ore\n100"]):
        explorer.key("Control+z")
        assert saved_names(explorer) == expected


def test_the_keyboard_draws_a_lasso_and_drills_down_and_back(explore, table):
    explorer = explore(table.run)
    explorer.key("Control+a")
    assert (explorer.heading(), explorer.page.evaluate("String(getSelection())")) == ("300 rows selected", "")
    explorer.map.focus()
    for key in ["l", *["ArrowUp"] * 12, " ", *["ArrowRight"] * 30, *["ArrowDown"] * 24, "Enter"]:
        explorer.page.keyboard.press(key)
    explorer.settle()
    box = explorer.map.bounding_box()
    corners = np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]) + [
        [0, -144],
        [360, -144],
        [360, 144],
    ]
    inside = np.flatnonzero(in_triangle(explorer.spots(table.coordinates), corners))
    assert len(inside) >= 10 and explorer.selected_rows() == list(inside)

    explorer.key("d")
    assert explorer.heading() == f"All {len(inside)} rows" and explorer.selected_rows() == list(inside)
    explorer.press("All 300 rows")
    assert explorer.heading() == "All 300 rows"
    expect(explorer.button(f"Selection {len(inside)} rows")).to_be_enabled()


def test_the_view_outlasts_a_reload_and_is_shared_with_an_inverse(explore, context, table):
    served = explore(table.run)
    served.press("granite")
    served.choose("Colour by", "Tears")
    served.scroll(served.within([0.4, 0.5]), -200)
    served.press("Switch between light and dark")
    spots = served.spots(table.coordinates)
    served.page.reload()
    served.settle()
    shared = Explorer(context.new_page(), served.download("Share").as_uri())
    for explorer in (served, shared):
        explorer.page.bring_to_front()
        assert np.allclose(explorer.spots(table.coordinates), spots, atol=0.01)
        assert explorer.heading() == "100 rows selected"
        expect(explorer.legend.get_by_role("combobox")).to_have_value("tears")
        assert explorer.screen()[2, 2].max() < 50

        explorer.page.get_by_role("searchbox").fill("SHA")
        explorer.key("Enter")
        explorer.press("Zn")
        explorer.press("Zn")
        shale = np.flatnonzero(table.rocks == 2)
        falling = shale[np.argsort(-table.values[shale, 1], kind="stable")]
        assert [int(line[0]) - 1 for line in explorer.cells("Selected rows")] == list(falling[:48])

    shared.press("Probe")
    shared.click(shared.within([0.5, 0.5]))
    position = [float(word) for word in shared.heading().removeprefix("At ").split(",")]
    assert np.abs(shared.spots(np.array(position)) - shared.within([0.5, 0.5])).max() < 12
    values = [float(line[1]) for line in shared.cells("Values")]
    assert np.allclose(values, inverse_by_command(served.run, [position])[0], rtol=0.01)


def test_the_first_novel_place_is_the_odd_row_and_leads_to_its_likes(explore, tmp_path):
    values = np.random.default_rng(0).uniform(1, 9, (300, 3))
    values[[77, 200]] = [[60, 1, 50], [59.9, 1, 49.9]]
    np.save(tmp_path / "rows.npy", values)
    lowland(tmp_path, "embed", "rows.npy", "-o", "run", "-m", "pca", "--no-figures")
    explorer = explore(tmp_path / "run")
    explorer.press("Novel places")
    expect(explorer.panel).to_contain_text("Novel place 1 of")
    assert explorer.heading() in ("Row 78", "Row 201")
    explorer.press("More like this")
    explorer.press("Select the alike")
    assert explorer.selected_rows() == [77, 200]
