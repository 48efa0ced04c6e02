import numpy as np
from explorer_driver import clearances, inverse_by_command, numbers, read_csv
from playwright.sync_api import expect


def shown_values(explorer):
    return np.array([float(line[1]) for line in explorer.cells("Values")])


def test_a_click_on_empty_space_and_a_drag_show_the_values_there(explore, table):
    explorer = explore(table.run)
    grid = explorer.within([[x, y] for x in np.linspace(0.3, 0.7, 15) for y in np.linspace(0.3, 0.7, 15)])
    room = clearances(grid, explorer.spots(table.coordinates))
    near, far = grid[np.abs(room - 12).argmin()], explorer.within([0.03, 0.15])

    def expected(spot, *options):
        return inverse_by_command(explorer.run, explorer.positions(np.array([spot])), *options)[0]

    explorer.click(near)
    assert np.allclose(shown_values(explorer), expected(near), rtol=3e-4)
    expect(explorer.panel).to_contain_text("Close to the data")

    explorer.hold([near, near + [10, 0], far])
    assert np.allclose(shown_values(explorer), expected(far), rtol=3e-4), "while the button is still down"
    expect(explorer.panel).to_contain_text("Far from the data")
    explorer.release()

    explorer.press("Probe")
    explorer.click(near)
    explorer.enter("Neighbours, k", "5")
    assert np.allclose(by_map := shown_values(explorer), expected(near, "--neighbors", 5), rtol=3e-4)
    explorer.choose("Nearest in", "the data")
    by_data = shown_values(explorer)
    assert np.allclose(by_data, expected(near, "--neighbors", 5, "--neighbors-from", "data"), rtol=3e-4)
    assert not np.allclose(by_map, by_data, rtol=1e-3)


def test_a_curve_gives_evenly_spaced_spectra(explore, scene):
    explorer = explore(scene.run)
    start = explorer.within([0.35, 0.35])
    explorer.press("Curve")
    explorer.drag(start + [[0, 0], [70, 0], [200, 0], [200, 100]])
    steps = np.arange(16) * 20
    positions = explorer.positions(start + np.c_[np.minimum(steps, 200), np.maximum(steps - 200, 0)])

    records = read_csv(explorer.download("CSV"))
    exported = numbers(records, *records[0])
    assert np.allclose(exported[:, :2], positions, atol=1e-4)
    assert np.allclose(exported[:, 4:], inverse_by_command(explorer.run, positions), atol=1e-4)
    curves = explorer.panel.locator(".curve").evaluate_all("(all) => all.map((one) => [...one.points].map((p) => p.y))")
    assert np.corrcoef(np.ravel(curves[::-1]), exported[:, 4:].ravel())[0, 1] < -0.9999


def test_a_hidden_coordinate_is_that_of_the_nearest_point(explore, solid_table):
    explorer = explore(solid_table.run)
    (row,) = explorer.lone_rows(solid_table.coordinates)
    spot = np.round(explorer.spots(solid_table.coordinates[row])) + [4, 3]
    explorer.press("Probe")
    explorer.click(spot)
    (position,) = numbers(read_csv(explorer.download("CSV")), "x1", "x2", "x3")
    assert np.allclose(position, [*explorer.positions(spot), solid_table.coordinates[row, 2]], atol=1e-4)
