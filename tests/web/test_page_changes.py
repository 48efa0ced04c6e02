"""Control points, re-fits and searches."""

import json

import numpy as np
import pytest
from explorer_driver import clearances, lowland, numbers, read_csv
from playwright.sync_api import expect


def coordinates_of(explorer):
    explorer.open_tab("Selection")
    return numbers(read_csv(explorer.download("CSV")), "x1", "x2")


def control_rows(explorer):
    return [int(mark.get_attribute("data-row")) for mark in explorer.map.locator(".control").all()]


def saved_run(explorer):
    explorer.press("Save as a new run")
    (folder,) = (explorer.run / "explorer/runs").iterdir()
    expect(explorer.notice).to_contain_text(str(folder))
    return folder


def test_the_map_follows_its_control_points(explore, lamp_table):
    explorer, first = explore(lamp_table.run), lamp_table.coordinates
    explorer.press("Control points")
    controls = control_rows(explorer)
    assert len(controls) == 8
    spots = explorer.spots(first)
    held = controls[clearances(spots[controls], spots[controls]).argmax()]
    target = np.round(spots[held] + 0.5 * (explorer.within([0.5, 0.5]) - spots[held]))

    explorer.hold([spots[held], spots[held] + [8, 8], target])
    midway = explorer.screen()
    explorer.release()
    moved = coordinates_of(explorer)
    assert np.allclose(explorer.spots(moved[held]), target, atol=0.05)
    followers = np.flatnonzero(np.linalg.norm(explorer.spots(moved) - spots, axis=1) > 10)
    x, y = explorer.spots(moved[followers]).astype(int).T
    assert len(followers) > 10 and (midway[y, x].min(axis=1) < 200).all(), "they were there before the release"

    room = np.minimum(clearances(*[explorer.spots(moved)] * 2), 20)
    room[controls] = 0
    added = (room * (clearances(explorer.spots(moved), explorer.spots(moved[controls])) > 15)).argmax()
    explorer.click(explorer.spots(moved[added]))
    assert control_rows(explorer) == [*controls, added]
    explorer.click(target)
    assert control_rows(explorer) == [row for row in [*controls, added] if row != held]
    assert not np.allclose(coordinates_of(explorer)[held], moved[held], atol=0.1)

    explorer.press("Undo")
    explorer.key("Control+z")
    assert control_rows(explorer) == controls
    assert np.allclose(coordinates_of(explorer), moved, atol=1e-3)
    assert np.allclose(np.load(saved_run(explorer) / "embedding.npy"), moved, atol=1e-3)
    explorer.press("Revert")
    assert np.allclose(coordinates_of(explorer), first, atol=1e-3)


def test_a_refit_gives_the_map_of_the_command_line(explore, table):
    explorer = explore(table.run)
    explorer.open_tab("Re-fit")
    explorer.choose("Method", "isomap")
    explorer.enter("Neighbors", "many")
    explorer.press("Fit")
    expect(explorer.notice).to_contain_text('not "many"')
    explorer.enter("Neighbors", "17")
    explorer.panel.get_by_text("Settings of every method").click()
    explorer.choose("Scale", "standard")
    explorer.press("Fit")
    expect(explorer.page.locator("header")).to_contain_text("mapped by isomap")

    options = ["--method", "isomap", "--neighbors", 17, "--scale", "standard", "--labels", "rock", "--no-figures"]
    lowland(explorer.run.parent, "embed", table.source, "-o", "twin", *options)
    expected = np.load(explorer.run.parent / "twin/embedding.npy")
    (row,) = explorer.lone_rows(expected)
    explorer.hover(explorer.spots(expected[row]))
    expect(explorer.page.get_by_role("tooltip").locator("strong")).to_have_text(f"Row {row + 1}")
    folder = saved_run(explorer)
    assert np.array_equal(np.load(folder / "embedding.npy"), expected)
    assert json.loads((folder / "report.json").read_text())["method"] == "isomap"


def test_a_fit_is_watched_and_cancelled(explore, table):
    explorer = explore(table.run)
    view = explorer.map.get_attribute("data-view")
    explorer.open_tab("Re-fit")
    explorer.choose("Method", "tsne")
    explorer.enter("Iterations", "10000000")
    explorer.button("Fit").click()
    seen = view
    for _ in range(2):
        expect(explorer.map).not_to_have_attribute("data-view", seen)
        seen = explorer.map.get_attribute("data-view")
    expect(explorer.button("Fit")).to_be_disabled()

    explorer.page.reload()
    explorer.press("Cancel")
    expect(explorer.notice).to_contain_text("Cancelled")
    assert explorer.map.get_attribute("data-view") == view
    assert np.allclose(coordinates_of(explorer), table.coordinates)


def test_control_points_are_offered_through_a_refit(explore, table):
    explorer = explore(table.run)
    explorer.press("Control points")
    explorer.panel.get_by_role("combobox", name="Control points").fill("12")
    explorer.press("Fit")
    assert len(control_rows(explorer)) == 12


def bird(parameters):
    x, y = parameters[:, 0::2], parameters[:, 1::2]
    terms = np.sin(x) * np.exp((1 - np.cos(y)) ** 2) + np.cos(y) * np.exp((1 - np.sin(x)) ** 2) + (x - y) ** 2
    return (terms + 106.76453674926476).sum(axis=1)


def test_generations_of_a_search_arrive_and_survive_a_restart(explore, tmp_path):
    lowland(tmp_path, "search", "bird", "--parameters", 8, "--starts", 40, "--rounds", 0, "-o", "search")
    explorer = explore(tmp_path / "search")
    expect(explorer.button("Optimise from new points")).to_be_disabled()
    explorer.press("Rectangle")
    explorer.drag(explorer.within([[0.4, 0.3], [0.6, 0.7]]))
    explorer.enter("New points", "25")
    starts = read_csv(explorer.download("CSV"))
    parameters = list(starts[0])[4:]
    explorer.press("Optimise from 25 new points")

    assert explorer.heading() == "25 points selected"
    found = bird(numbers(read_csv(explorer.download("CSV")), *parameters))
    assert (found <= bird(numbers(starts, *parameters)) + 1e-9).all()
    assert float(explorer.cells("Generations")[1][2]) == pytest.approx(found.min(), rel=1e-3, abs=1e-6)
    explorer.press("Around the best")
    generations = explorer.cells("Generations")
    assert [line[:2] for line in generations] == [[" 0", "40"], [" 1", "25"], [" 2", "25"]]
    explorer.server.stop()

    explorer = explore(explorer.run)
    assert explorer.cells("Generations") == generations
    records = read_csv(explorer.download("CSV"))
    values = bird(numbers(records, *parameters))
    assert float(explorer.legend.locator(".high").inner_text()) == pytest.approx(values.max(), rel=1e-3)
    explorer.choose("Colour by", "Generation")
    explorer.press("Generation 1")
    assert explorer.selected_rows() == list(range(40, 65))
