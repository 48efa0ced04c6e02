import numpy as np
import pytest
from explorer_driver import Explorer, lowland, numbers, read_csv
from playwright.sync_api import expect


def brush(explorer, values, column, low, high):
    """Drags along an axis between two shares of its range, and returns which rows that takes in."""
    box = explorer.page.locator(".parallel-axis line").nth(column).bounding_box()
    top, length = box["y"] + 0.5, box["height"] - 1
    ends = np.round(top + length * (1 - np.array([low, high])))
    explorer.drag([[box["x"], y] for y in ends])
    heights = top + length * (values[:, column].max() - values[:, column]) / np.ptp(values[:, column])
    return (heights <= ends[0]) & (heights >= ends[1])


@pytest.mark.parametrize("shared", [False, True])
def test_brushed_axes_select_rows_for_the_table_and_the_export(explore, context, table, shared):
    explorer = explore(table.run)
    if shared:
        file = explorer.download("Share")
        explorer.server.stop()
        explorer = Explorer(context.new_page(), file.as_uri(), explorer.run)
    copper = brush(explorer, table.values, 0, 0.3, 0.9)
    rows = np.flatnonzero(copper & brush(explorer, table.values, 3, 0.2, 0.7))
    assert 48 < len(rows) < copper.sum()

    records = read_csv(explorer.download("CSV"))
    assert np.allclose(numbers(records, *table.columns), table.values[rows], rtol=1e-7)
    assert np.allclose(numbers(records, "x1", "x2"), table.coordinates[rows], rtol=1e-6)
    assert [record["label"] for record in records] == [["basalt", "granite", "shale"][i] for i in table.rocks[rows]]
    assert [int(line[0]) - 1 for line in explorer.cells("Selected rows")] == list(rows[:48])
    explorer.press("Next")
    assert [int(line[0]) - 1 for line in explorer.cells("Selected rows")] == list(rows[48:96])

    explorer.click(explorer.within([0.5, 0.5], explorer.page.locator(".brush").last))
    assert explorer.heading() == f"{copper.sum()} rows selected"


def test_the_lines_follow_the_map_and_the_table(explore, table):
    explorer = explore(table.run)
    lines = explorer.page.get_by_role("img", name="Parallel coordinates")
    (left, top), (right, bottom) = explorer.within([[0, 0], [1, 1]], lines).astype(int)

    def orange_and_green():
        red, green, blue = explorer.screen()[top:bottom, left:right].T
        return (red > blue + 60).any(), ((green > red + 60) & (green > blue + 15)).any()

    assert orange_and_green() == (True, True)
    explorer.press("shale")
    assert orange_and_green() == (False, True)

    explorer.page.get_by_role("table", name="Selected rows").locator("tbody tr").nth(1).hover()
    expect(explorer.page.get_by_role("tooltip")).to_contain_text("Row 6")
    drawn = [float(pair.split(",")[1]) for pair in lines.locator(".one").get_attribute("points").split()]
    shares = (table.values[5] - table.values.min(axis=0)) / np.ptp(table.values, axis=0)
    assert np.corrcoef(drawn, shares)[0, 1] < -0.9999


def test_many_assays_are_listed_by_name_and_a_trace_element_s_axis_is_logarithmic(explore, tmp_path):
    names = [f"{first}{second}_ppm" for first in "ABCDEFGH" for second in "abcdefgh"]
    values = np.random.default_rng(0).uniform(1, 9, (200, 64))
    values[:, 0] = np.exp(np.random.default_rng(1).normal(3, 2, 200))
    np.savetxt(tmp_path / "assays.csv", values, "%.5g", ",", header=",".join(names), comments="")
    lowland(tmp_path, "embed", "assays.csv", "-o", "run", "-m", "pca", "--no-figures", "--quality", "no")
    explorer = explore(tmp_path / "run")
    expect(explorer.page.locator(".parallel-axis .logarithmic")).to_have_count(1)
    assert explorer.page.locator(".parallel-axis .name").first.evaluate("(name) => name.firstChild.data") == "Aa"
    brushed = brush(explorer, np.log(values), 0, 0.3, 0.6)
    assert explorer.selected_rows() == list(np.flatnonzero(brushed))
    explorer.page.get_by_role("table", name="Selected rows").locator("tbody tr").first.click()
    explorer.settle()
    assert [line[0] for line in explorer.cells("Values")] == names
