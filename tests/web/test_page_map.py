import numpy as np
import pytest
from explorer_driver import color_of, in_triangle, lowland, numbers, read_csv
from playwright.sync_api import expect
from scipy.stats import spearmanr

CLASS_COLORS = np.array([color_of(code) for code in ("#0072b2", "#e69f00", "#009e73")])


def test_points_are_drawn_in_place_and_follow_pan_and_zoom(explore, table):
    explorer = explore(table.run)
    expect(explorer.page.locator(".tally")).to_have_text("300 rows")
    rows = explorer.lone_rows(table.coordinates, 20)

    def drawn():
        spots = explorer.spots(table.coordinates)
        low, high = explorer.within([[0.05, 0.12], [0.9, 0.95]])
        seen = [row for row in rows if (low < spots[row]).all() and (spots[row] < high).all()]
        assert len(seen) >= 3
        assert np.abs(explorer.colors_at(spots[seen]) - CLASS_COLORS[table.rocks[seen]]).max() <= 2
        return spots

    first = drawn()
    middle = explorer.within([0.5, 0.5])
    explorer.drag([middle, middle + [20, 10], middle + [40, -25]])
    moved = drawn()
    assert np.allclose(moved - first, [40, -25], atol=0.01)

    explorer.scroll(middle + [30, 0], -120)
    growth = (drawn() - middle - [30, 0]) / (moved - middle - [30, 0])
    assert growth.min() > 1.1 and np.ptp(growth) < 1e-3

    explorer.press("Show the whole map")
    assert np.allclose(drawn(), first)


def test_hovering_names_a_row_and_a_click_opens_it(explore, table):
    explorer = explore(table.run)
    (row,) = explorer.lone_rows(table.coordinates)
    spot = explorer.spots(table.coordinates[row])
    explorer.hover(spot + [3, 2])
    name, rock, place = explorer.page.get_by_role("tooltip").inner_text().splitlines()
    assert (name, rock) == (f"Row {row + 1}", ["basalt", "granite", "shale"][table.rocks[row]])
    assert np.allclose([float(word) for word in place.split(",")], table.coordinates[row], rtol=1e-3)

    explorer.click(spot)
    assert np.allclose([float(line[1]) for line in explorer.cells("Values")], table.values[row], rtol=1e-3)
    nearest = np.argsort(np.linalg.norm(table.values - table.values[row], axis=1))[1:11]
    assert [line[0] for line in explorer.cells("Neighbours")] == [f"Row {other + 1}" for other in nearest]
    explorer.press("Colour by distance")
    expect(explorer.legend.get_by_role("combobox")).to_have_value("pivot")
    expect(explorer.legend).to_contain_text(f"from Row {row + 1}.")


def test_a_lasso_selects_what_it_encloses(explore, table):
    explorer = explore(table.run)
    spots = explorer.spots(table.coordinates)
    tip, left, notch, right = explorer.within([[0.5, 0.1], [0.15, 0.95], [0.52, 0.55], [0.85, 0.9]])
    arrow = in_triangle(spots, [tip, left, notch]) | in_triangle(spots, [tip, notch, right])
    assert 20 < arrow.sum() < in_triangle(spots, [tip, left, right]).sum()
    explorer.press("Lasso")
    explorer.drag([tip, left, notch, right])
    assert explorer.heading() == f"{arrow.sum()} rows selected"
    assert explorer.selected_rows() == list(np.flatnonzero(arrow))

    rows = explorer.lone_rows(table.coordinates, 40)
    assert np.array_equal(explorer.colors_at(spots[rows]).min(axis=1) < 100, arrow[rows]), "the others fade"

    added, removed = explorer.within([[[0.1, 0.1], [0.6, 0.2], [0.2, 0.8]], [[0.45, 0.1], [0.9, 0.5], [0.4, 0.9]]])
    explorer.drag(added, key="Shift")
    explorer.drag(removed, key="Alt")
    assert explorer.selected_rows() == list(
        np.flatnonzero((arrow | in_triangle(spots, added)) & ~in_triangle(spots, removed))
    )
    explorer.key("Escape")
    assert explorer.heading() == "All 300 rows"
    explorer.press("granite")
    assert explorer.selected_rows() == list(np.flatnonzero(table.rocks == 1))


def test_each_colouring_follows_its_values(explore, table):
    explorer = explore(table.run)
    rows = explorer.lone_rows(table.coordinates, 25)
    spots = explorer.spots(table.coordinates[rows])

    def check(values, lighter):
        ends = [float(explorer.legend.locator(end).inner_text().lstrip("≤≥ ")) for end in (".low", ".high")]
        assert ends[1] == pytest.approx(np.sort(values)[-4], rel=2e-3)
        lightness = explorer.colors_at(spots) @ [0.2, 0.7, 0.1]
        assert spearmanr(lightness, np.clip(values[rows], *ends)).statistic * lighter > 0.97

    explorer.choose("Colour by", "Column")
    explorer.choose("Column", "Pb")
    check(table.values[:, 2], +1)
    tears, false_neighbors = numbers(read_csv(table.run / "diagnostics.csv"), "tears", "false_neighbors").T
    explorer.choose("Colour by", "Tears")
    check(tears, -1)
    explorer.choose("Colour by", "False neighbours")
    check(false_neighbors, -1)
    explorer.choose("Colour by", "Distance from a pivot")
    expect(explorer.legend).to_contain_text("Click any row")
    explorer.click(spots[0])
    rows, spots, pivot = rows[1:], spots[1:], rows[0]
    explorer.page.add_style_tag(content=".marks { display: none }")
    check(np.linalg.norm(table.values - table.values[pivot], axis=1), +1)


def test_three_dimensions_turn_and_keep_their_links(explore, solid_table):
    explorer, coordinates = explore(solid_table.run), solid_table.coordinates
    explorer.press("3-D")
    before = explorer.spots(coordinates)
    middle = explorer.within([0.5, 0.5])
    explorer.drag([middle, middle + [60, 20]])
    spots = explorer.spots(coordinates)
    assert np.ptp(spots - before, axis=0).min() > 10, "a turn, and not a shift"
    rows = explorer.lone_rows(coordinates, 10)
    rows = rows[np.abs(spots[rows, 1] - middle[1]) < 180]
    hues = explorer.colors_at(spots[rows]).argmax(axis=1)
    assert len(rows) > 3 and np.array_equal(hues, CLASS_COLORS[solid_table.rocks[rows]].argmax(axis=1))

    corners = explorer.within([[0.5, 0.1], [0.2, 0.9], [0.7, 0.8]])
    explorer.press("Lasso")
    explorer.drag(corners)
    assert explorer.selected_rows() == list(np.flatnonzero(in_triangle(spots, corners)))

    explorer.press("2-D")
    explorer.choose("Up", "x3")
    explorer.drag(corners)
    assert explorer.selected_rows() == list(np.flatnonzero(in_triangle(explorer.spots(coordinates[:, ::2]), corners)))


def test_a_crowded_map_shows_its_density_its_strays_and_a_small_selection(explore, tmp_path):
    random = np.random.default_rng(0)
    clumps = [random.uniform(size=(count, 2)) + [left, 0] for count, left in ((100_000, 0), (15_000, 1.2))]
    np.save(tmp_path / "rows.npy", np.vstack([*clumps, [1.1, 0.5]]))
    lowland(tmp_path, "embed", "rows.npy", "-o", "run", "--method", "pca", "--no-figures", "--quality", "no")
    explorer, coordinates = explore(tmp_path / "run"), np.load(tmp_path / "run/embedding.npy")
    explorer.choose("Colour by", "One colour")
    spots = explorer.spots(coordinates)
    middles = [spots[:100_000].mean(axis=0), spots[100_000:].mean(axis=0)]

    def redness(middle):
        return explorer.colors_at(middle + np.c_[-20:20, -20:20])[:, 0].mean()

    thick, thin = map(redness, middles)
    assert thick + 40 < thin < 240
    assert explorer.colors_at(spots[-1:])[0, 0] < 80, "a point by itself is drawn in full"

    corners = np.round(middles[0] + [[-90, -60], [100, -70], [0, 110]])
    explorer.press("Lasso")
    explorer.drag(corners)
    inside = in_triangle(spots, corners)
    assert len(set(explorer.selected_rows()) ^ set(np.flatnonzero(inside))) <= 1, "one may lie on the very edge"
    assert redness(middles[0]) < thin and redness(middles[1]) > thin + 10

    explorer.drag(np.round(middles[1]) + [[0, 0], [9, 0], [0, 9]])
    ring = explorer.within([0.5, 0.5], explorer.map.locator(".ring").first)
    assert np.abs(ring - middles[1]).max() < 11


def test_a_class_that_is_selected_in_a_crowd_keeps_its_own_colour(explore, tmp_path):
    np.save(tmp_path / "rows.npy", np.random.default_rng(0).uniform(size=(200_000, 2)).astype("f4") ** 3)
    np.save(tmp_path / "labels.npy", 1 + np.arange(200_000) % 2)
    options = ["--labels", "labels.npy", "--method", "pca", "--no-figures", "--quality", "no"]
    lowland(tmp_path, "embed", "rows.npy", "-o", "run", *options)
    explorer = explore(tmp_path / "run")
    spots = explorer.spots(np.load(tmp_path / "run/embedding.npy"))
    hues = []
    for name in ("1", "2"):
        explorer.legend.get_by_role("button", name=name, exact=True).click()
        explorer.settle()
        red, _, blue = explorer.colors_at(spots[:2000]).T
        hues.append(np.mean(red > blue + 20) - np.mean(blue > red + 20))
    assert hues[0] < -0.8 and hues[1] > 0.8, "blue, then orange, also where a pixel holds both"


def test_maps_of_one_coordinate_and_of_distances(explore, tmp_path):
    places = np.arange(12.0) ** 1.5
    np.save(tmp_path / "gaps.npy", np.abs(places[:, None] - places))
    lowland(tmp_path, "embed", "gaps.npy", "--as", "distances", "-o", "run", "-m", "classical-mds", "--dims", 1)
    explorer = explore(tmp_path / "run")
    expect(explorer.button("Probe")).to_have_count(0)
    explorer.press("Lasso")
    corners = explorer.within([[0.01, 0.1], [0.5, 0.1], [0.5, 0.9], [0.01, 0.9]])
    explorer.drag(corners)
    across = explorer.spots(np.load(tmp_path / "run/embedding.npy"))[:, 0]
    assert explorer.selected_rows() == list(np.flatnonzero(across < corners[1, 0]))


def test_a_stray_point_does_not_shrink_the_map(explore, tmp_path):
    np.save(tmp_path / "rows.npy", np.vstack([np.random.default_rng(0).normal(size=(999, 2)), [200, 0]]))
    lowland(tmp_path, "embed", "rows.npy", "-o", "run", "--method", "pca", "--no-figures", "--quality", "no")
    explorer, coordinates = explore(tmp_path / "run"), np.load(tmp_path / "run/embedding.npy")
    explorer.choose("Colour by", "One colour")
    assert np.ptp(explorer.spots(coordinates[:-1])[:, 0]) > 200
    expect(explorer.page.locator(".tally")).to_have_text("1,000 rows · 1 beyond the edge")
    explorer.press("Show the whole map")
    assert np.abs(explorer.colors_at(explorer.spots(coordinates[-1:])) - CLASS_COLORS[0]).max() <= 2
