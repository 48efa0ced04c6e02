"""What the page does when the browser, the input or the server lets it down."""

import numpy as np
from explorer_driver import Explorer, in_triangle, lowland
from playwright.sync_api import expect

MARKUP = "<img src=x class=injected>"


def test_without_webgl_the_map_is_still_drawn(explore, context, table):
    context.add_init_script("""const real = HTMLCanvasElement.prototype.getContext;
        HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
          return kind.includes("webgl") ? null : real.call(this, kind, ...rest);
        };""")
    explorer = explore(table.run)
    rows = explorer.lone_rows(table.coordinates, 20)
    strongest = explorer.colors_at(explorer.spots(table.coordinates[rows])).argmax(axis=1)
    assert np.array_equal(strongest, np.array([2, 0, 1])[table.rocks[rows]]), "blue, orange and green"


def test_labels_and_file_names_stay_text(explore, context, tmp_path):
    values = np.random.default_rng(0).normal(size=(20, 3))
    lines = [f"{MARKUP}{i},{a},{b},{c},{MARKUP}{'</script>' * (i % 2)}" for i, (a, b, c) in enumerate(values)]
    (tmp_path / f"{MARKUP}.csv").write_text("\n".join([f"name,{MARKUP},b,c,rock", *lines]))
    lowland(tmp_path, "embed", f"{MARKUP}.csv", "--labels", "rock", "-o", "run", "-m", "pca", "--no-figures")
    served = explore(tmp_path / "run")
    served.press(f"{MARKUP}</script>")
    served.save_selection(f"{MARKUP}&id=1")
    shared = Explorer(context.new_page(), served.download("Share").as_uri())

    for explorer in (shared, served):
        page = explorer.page
        page.bring_to_front()
        expect(page.get_by_role("heading", level=1)).to_have_text(f"{MARKUP}.csv")
        expect(page.get_by_role("columnheader", name=MARKUP)).to_be_visible()
        explorer.press(f"{MARKUP}&id=1 10")
        explorer.click(explorer.spots(np.load(tmp_path / "run/embedding.npy")[3]))
        assert explorer.heading() == f"{MARKUP}3"
        expect(explorer.panel).to_contain_text(f"{MARKUP}</script>")
        expect(page.locator(".injected")).to_have_count(0)


def test_a_moved_input_leaves_a_working_map_and_a_stopped_server_is_named(explore, tmp_path):
    lowland(tmp_path, "sample", "s-curve", "-o", "points.csv", "--rows", 200)
    lowland(tmp_path, "embed", "points.csv", "-o", "run", "-m", "pca", "--no-figures")
    (tmp_path / "points.csv").rename(tmp_path / "elsewhere.csv")
    explorer = explore(tmp_path / "run")
    expect(explorer.page.get_by_role("alert")).to_contain_text("points.csv")
    corners = explorer.within([[0.5, 0.1], [0.2, 0.9], [0.8, 0.8]])
    explorer.press("Lasso")
    explorer.drag(corners)
    inside = in_triangle(explorer.spots(np.load(tmp_path / "run/embedding.npy")), corners)
    assert explorer.selected_rows() == list(np.flatnonzero(inside))

    explorer.server.stop()
    explorer.choose("Colour by", "Tears")
    expect(explorer.notice).to_contain_text("Run `lowland explore` again")
