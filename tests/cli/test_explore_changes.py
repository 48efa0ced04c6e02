"""Re-fits, control points and searches in `lowland explore`."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from explorer_client import Explorer, curved_sheet, wait_until
from numpy.testing import assert_allclose, assert_array_equal

BOWL = ["--", "awk", 'BEGIN { OFMT = "%.17g"; print cos(9 * ARGV[1]) + cos(9 * ARGV[2]) + cos(9 * ARGV[3]) }']


def search(lowland, *objective):
    lowland("search", "-o", "found", "--force", "--no-figures", "--rounds", 0, *objective)
    return lowland.folder / "found"


def minima(folder):
    return np.loadtxt(folder / "minima.csv", delimiter=",", skiprows=1)


def test_a_refit_is_what_embed_gives_and_can_be_saved(lowland):
    rows = curved_sheet()
    run = lowland.embed(rows, "--method", "pca")
    expected = lowland.embed(rows, "--method", "sammon", "--dims", 3)
    with Explorer(lowland, run) as explorer:
        assert explorer.get("methods").json() == json.loads(lowland("methods", "--json").stdout)
        assert "run's own map" in explorer.refusal(409, "POST", "job/save", b"")
        explorer.job("fit", {"method": "sammon", "settings": {"dims": 3}})
        assert_array_equal(explorer.coordinates(), expected.coordinates)
        assert (explorer.run()["method"], explorer.run()["changed"]) == ("sammon", True)
        assert_allclose(explorer.inverse(expected.coordinates[:4])[:, 2:], rows[:4], atol=1e-6)
        saved = Path(explorer.job("save"))
        explorer.post("revert")
        assert_array_equal(explorer.coordinates(), run.coordinates)
    assert saved == run.folder / "explorer" / "runs" / "sammon-1"
    assert (saved / "model.lowland").read_bytes() == (expected.folder / "model.lowland").read_bytes()
    with Explorer(lowland, saved) as explorer:
        assert (explorer.run()["input_problem"], explorer.run()["figures"]) == (None, ["map.png"])


def test_a_fit_is_watched_and_cancelled(lowland):
    rows = curved_sheet()
    rows[7] = rows[3]
    rows[5, 0] = np.nan
    run = lowland.embed(rows, "--method", "pca")
    endless = {
        "tsne": {"iterations": 1e7},
        "cca": {"iterations": 1e6},
        "som": {"passes": 1e5},
        "isotop": {"passes": 1e4, "prototypes": 150},
    }
    with Explorer(lowland, run) as explorer:

        def next_frame():
            seen = explorer.get("job").json()["frame"]
            wait_until(lambda: explorer.get("job").json()["frame"] > seen)
            return explorer.get("job/frame").array().reshape(200, 2)

        for method, settings in endless.items():
            explorer.post("job/fit", {"method": method, "settings": settings})
            frame = next_frame()
            assert np.flatnonzero(np.isnan(frame[:, 0])).tolist() == [5]
            assert_array_equal(frame[7], frame[3])
            assert not np.array_equal(frame, next_frame(), equal_nan=True)
            assert "is running" in explorer.refusal(409, "POST", "job/fit", {"method": "pca"})
            explorer.ask("DELETE", "job")
            assert explorer.ended_job()["state"] == "cancelled"
        assert_array_equal(explorer.coordinates(), run.coordinates)

        explorer.post("job/fit", {"method": "lfda"})
        assert "label" in explorer.ended_job()["error"]
        explorer.post("job/fit", {"method": "tsne", "settings": endless["tsne"]})  # the server stops all the same


def test_the_map_follows_its_control_points(lowland):
    rows = 100 * curved_sheet()
    options = ["--method", "lamp", "--fit-rows", 150]
    run = lowland.embed(rows, *options, "--control-points", 8)
    with Explorer(lowland, run) as explorer:
        start = explorer.run()["controls"]
        added = next(row for row in range(200) if row not in start["rows"])
        edited = {"rows": [*start["rows"][1:], added], "positions": [*start["positions"][1:], [0, 0]]}
        explorer.post("controls?live=1", edited)
        edited["positions"][-1] = [400, -250]
        live = explorer.post("controls?live=1", edited).array().reshape(200, 2)
        assert_array_equal(explorer.coordinates(), run.coordinates)

        final = explorer.post("controls", edited).array().reshape(200, 2)
        table = np.c_[np.add(edited["rows"], 1), edited["positions"]]
        np.savetxt(lowland.folder / "controls.csv", table, "%.9g", ",", header="row,x1,x2", comments="")
        assert_array_equal(final, lowland.embed(rows, *options, "--controls", "controls.csv").coordinates)
        assert_allclose(final[added], [400, -250])
        followed = ~np.isnan(live[:, 0])
        assert followed.sum() == 150
        assert_allclose(live[followed], final[followed], atol=0.01)
        assert explorer.run()["controls"] == edited
        assert_allclose(explorer.inverse(final[followed])[:, 2:], rows[followed], atol=1e-3)
        assert_array_equal(np.load(Path(explorer.job("save")) / "embedding.npy"), final)
        assert_array_equal(explorer.post("controls", start).array(), run.coordinates.ravel())

        for controls, reason in (
            ({"rows": [0, 1], "positions": [[0, 0], [1, 1]]}, "at least 3"),
            ({"rows": [0, 1, 1], "positions": [[0, 0], [1, 1], [2, 2]]}, "are equal"),
            ({"rows": [0, 1, 2], "positions": [[0, 0], [1, 1]]}, "2 finite coordinates"),
            ({"rows": [0, 1, 200], "positions": [[0, 0]] * 3}, "rows 0 to 199"),
            ({"rows": [0, 1, 2], "positions": [[0, 0], [1, 1], [1e29, 0]]}, "too far out"),
        ):
            assert reason in explorer.refusal(400, "POST", "controls", controls)


def test_a_large_map_says_that_only_its_fitted_rows_follow(lowland):
    rows = np.zeros((70_000, 128), np.uint8)  # rows of zeros have no angle, and cost the fit nothing
    rows[:1500] = np.random.default_rng(1).integers(1, 255, (1500, 128))
    options = ["--metric", "angle", "--fit-rows", 300, "--control-points", 5, "--quality", "no"]
    with Explorer(lowland, lowland.embed(rows, "--method", "lamp", *options)) as explorer:
        assert explorer.run()["mapped"] == 1500
        positions = rows[:1200, :2].astype(float)
        moved = explorer.post("controls", {"rows": list(range(1200)), "positions": positions.tolist()}).array()
        assert explorer.run()["mapped"] == 300
        assert "Only the 300 fitted rows" in explorer.run()["warnings"][0]
    followed = ~np.isnan(moved[:2400:2])
    assert_allclose(moved.reshape(-1, 2)[:1200][followed], positions[followed], atol=1e-3)


def test_a_search_goes_on_as_the_command_would_and_is_kept(lowland):
    folder = search(lowland, "bird", "--parameters", 6, "--starts", 40)
    before = minima(folder)
    positions = before[:5, :2].astype(np.float32) + np.float32(0.05)
    lowland("search", "bird", "--parameters", 6, "--from", folder, "--positions", positions, "-o", "next")
    expected = minima(lowland.folder / "next")
    with Explorer(lowland, folder) as explorer:
        assert_allclose(explorer.coordinates(), before[:, :2], atol=1e-6)
        assert_allclose(explorer.get("layers/value").array(), before[:, 2], rtol=1e-6)
        assert np.abs(explorer.inverse(np.array([[50, 50]]))[0, 2:]).max() == pytest.approx(2 * np.pi)
        explorer.post("selections?name=first", np.ones(40, bool))
        explorer.job("search", positions)
        assert_allclose(minima(folder / "explorer"), expected, atol=1e-3)
        controls = explorer.run()["controls"]
        controls["positions"][0] = [2, 3]
        moved = explorer.post("controls", controls).array().reshape(45, 2)
        assert moved[controls["rows"][0]].tolist() == [2, 3]
    assert_array_equal(minima(folder), before)
    with Explorer(lowland, folder) as explorer:
        assert_array_equal(explorer.coordinates(), moved)
        explorer.job("search?starts=7")
        assert explorer.get("layers/generation").array().tolist() == [0] * 40 + [1] * 5 + [2] * 7
        assert [one["minima"] for one in explorer.run()["search"]["generations"]] == [40, 5, 7]
        assert explorer.get("selections/1").body == b"\xff" * 5 + b"\0" * 2

    search(lowland, "bird", "--parameters", 6, "--starts", 30)
    with Explorer(lowland, folder) as explorer:
        assert explorer.run()["rows"] == 30
        assert "other rows" in explorer.refusal(409, "POST", "job/search", b"")
    assert len(minima(folder / "explorer")) == 52


@pytest.mark.skipif(not shutil.which("awk"), reason="there is no awk")
def test_only_a_program_on_the_command_line_is_run(lowland):
    folder = search(lowland, "--bounds", "0:2,0:2,0:2", "--starts", 6, "--evaluations", 12, *BOWL)
    report = json.loads((folder / "report.json").read_text())
    trap = lowland.folder / "trap"
    trap.write_text(f"#!/bin/sh\ntouch {lowland.folder}/sprung\necho 0\n")
    trap.chmod(0o755)
    report["settings"]["used"]["objective"] = report["settings"]["asked"]["objective"] = str(trap)
    (folder / "report.json").write_text(json.dumps(report))
    with Explorer(lowland, folder) as explorer:
        assert not explorer.run()["can"]["search"]
        assert explorer.inverse(np.zeros((1, 2))).shape == (1, 5)
        assert "no objective" in explorer.refusal(409, "POST", "job/search", b"")
    assert "never run" in explorer.messages

    with Explorer(lowland, folder, *BOWL) as explorer:
        explorer.job("search?starts=2")
    new = minima(folder / "explorer")[6:]
    assert_allclose(new[:, 2], np.cos(9 * new[:, 5:]).sum(axis=1))
    with Explorer(lowland, folder, "--", "false") as explorer:
        explorer.post("job/search?starts=2")
        assert "none of the starts" in explorer.ended_job()["error"]
        assert explorer.run()["rows"] == 8
    with Explorer(lowland, folder, "--timeout", 600, "--", "sh", "-c", "touch started; sleep 600") as explorer:
        explorer.post("job/search?starts=2")
        wait_until((lowland.folder / "started").exists)
        explorer.ask("DELETE", "job")
        assert explorer.ended_job()["state"] == "cancelled"

    del report["settings"]["used"]["bounds"]
    (folder / "report.json").write_text(json.dumps(report))
    assert "built-in" in lowland.refusal("explore", folder, "--no-browser")
    assert not (lowland.folder / "sprung").exists()
