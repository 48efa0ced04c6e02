"""What `lowland explore` refuses, from a request and from a run folder."""

import json
import os
import re
import select
import socket
from pathlib import Path

import numpy as np
import pytest
from explorer_client import Explorer, curved_sheet, raster_info, read_raster, sample_scene, wait_until
from numpy.testing import assert_allclose, assert_array_equal

EVERY_ROW = np.ones(200, bool)


@pytest.fixture
def run(lowland):
    return lowland.embed(curved_sheet(), "--method", "pca")


def record_input(run, paths, **options):
    report = run.report | {"input": run.report["input"] | {"paths": list(map(str, paths)), "options": options}}
    (run.folder / "report.json").write_text(json.dumps(report))


def listening_addresses(port):
    lines = [line.split() for table in Path("/proc/net").glob("tcp*") for line in table.read_text().splitlines()]
    return [line[1].split(":")[0] for line in lines if line[1].endswith(f":{port:04X}") and line[3] == "0A"]


def test_it_listens_on_loopback_alone_with_a_new_token_each_time(lowland, run):
    with Explorer(lowland, run) as first:
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[0-9a-f]{32}/", first.url)
        assert listening_addresses(first.port) == ["0100007F"]
        assert "another --port" in lowland.refusal("explore", run, "--no-browser", "--port", first.port)
    with Explorer(lowland, run, "--port", first.port) as second:
        assert second.port == first.port
        assert second.send("GET", first.root).status == 403


def test_a_request_needs_the_token_the_host_and_the_origin(lowland, run):
    with Explorer(lowland, run) as explorer:
        root, port = explorer.root, explorer.port
        near_miss = root[:-2] + ("0/" if root[-2] != "0" else "1/")
        for target in ("/", "/app.js", "/api/run", root[:-2] + "/api/run", near_miss + "api/run", f"/api/run?{root}"):
            assert explorer.send("GET", target).status == 403
        for headers, status in (
            ({"Host": f"localhost:{port}", "Origin": f"http://localhost:{port}"}, 200),
            ({"Host": f"rebound.invalid:{port}"}, 403),
            ({"Host": f"127.0.0.1:{port}.invalid"}, 403),
            ({"Host": "127.0.0.1"}, 403),
            ({"Origin": "http://site.invalid"}, 403),
            ({"Origin": "http://127.0.0.1"}, 403),
            ({"Origin": "null"}, 403),
        ):
            answer = explorer.send("POST", root + "api/revert", b"", headers)
            assert answer.status == status, headers
            assert "Access-Control-Allow-Origin" not in answer.headers
        page = explorer.send("GET", root, headers={"Accept-Encoding": "br, gzip", "Range": "bytes=5-999999999"})
        assert (page.status, page.body[:9].lower()) == (200, b"<!doctype")
        assert "script-src 'self';" in page.headers["Content-Security-Policy"]
        assert (page.headers["Referrer-Policy"], page.headers["X-Content-Type-Options"]) == ("no-referrer", "nosniff")


def test_requests_are_limited_and_checked(lowland, run):
    with Explorer(lowland, run) as explorer:
        for headers, status in (
            ({"Content-Length": 5_000_000}, 413),
            ({"Content-Length": -1}, 400),
            ({"Transfer-Encoding": "chunked"}, 400),
            ({"Content-Encoding": "gzip"}, 400),
        ):
            assert explorer.send("POST", explorer.root + "api/revert", None, headers).status == status, headers
        for status, route, body, reason in (
            (413, "inverse", np.zeros((4097, 2)), "at most 4096"),
            (400, "inverse", np.zeros(3), "2 float32"),
            (400, "inverse", np.array([np.nan, 0]), "finite"),
            (400, "inverse?neighbors=0", np.zeros(2), "neighbors"),
            (400, "inverse?format=sh", np.zeros(2), "format"),
            (409, "inverse?format=pictures", np.zeros(2), "not images"),
            (400, "statistics", b"\xff" * 26, "25 bytes"),
            (400, "table?count=1001", EVERY_ROW, "0 to 1000"),
            (400, "selections?name=a%0Ab", EVERY_ROW, "one line"),
            (400, "selections?name=a", ~EVERY_ROW, "nothing is selected"),
            (409, "controls", {"rows": [], "positions": []}, "only lamp"),
            (400, "job/fit", b"{", "JSON"),
            (400, "job/fit", b"[" * 100_000, "nested"),
            (400, "job/fit", {"method": "sh"}, "no method"),
            (400, "job/fit", {"method": "tsne", "settings": {"perplexity": -1}}, "perplexity"),
            (400, "job/fit", {"method": "lamp", "settings": {"controls": "controls.csv"}}, "controls"),
        ):
            assert reason in explorer.refusal(status, "POST", route, body)
        for route in ("rows/200", "rows/-1", "columns/5", "layers/class", "selections/1", "figures/report.json"):
            explorer.refusal(404, "GET", route)
        for route in ("../report.json", "figures/../report.json", "figures/%2e%2e%2freport.json"):
            explorer.refusal(404, "GET", route)
        assert explorer.get("job").json()["state"] == "idle"
    assert not (run.folder / "explorer").exists()


def test_links_in_a_run_lead_nowhere(lowland, run):
    (outside := lowland.folder / "outside").mkdir()
    (secret := outside / "selections.json").write_text("secret")
    (run.folder / "map.png").symlink_to(secret)
    (state := run.folder / "explorer").symlink_to(outside)
    with Explorer(lowland, run) as explorer:
        assert (explorer.run()["figures"], explorer.run()["warnings"]) == ([], [])
        explorer.refusal(404, "GET", "figures/map.png")
        assert "is a link" in explorer.refusal(409, "POST", "selections?name=a", EVERY_ROW)
        state.unlink()
        state.mkdir()
        (state / "selections.json").symlink_to(secret)
        (state / "runs").symlink_to(outside)
        explorer.post("selections?name=a", EVERY_ROW)
        explorer.job("fit", {"method": "pca"})
        assert "is a link" in explorer.refusal(409, "POST", "job/save", b"")
    assert (list(outside.iterdir()), secret.read_text()) == ([secret], "secret")


def test_the_page_of_a_search_cannot_act_as_the_explorer(lowland):
    lowland("search", "bird", "--parameters", 2, "--starts", 5, "--rounds", 0, "--no-figures", "-o", "found")
    with Explorer(lowland, "found") as explorer:
        assert "sandbox" in explorer.get("figures/report.html").headers.get_all("Content-Security-Policy")


def test_a_run_cannot_send_the_explorer_to_a_server_or_a_pipe(lowland):
    run = sample_scene(lowland)
    os.mkfifo(pipe := lowland.folder / "pipe")
    with socket.create_server(("127.0.0.1", 0)) as bait:
        url = f"http://127.0.0.1:{bait.getsockname()[1]}/scene.tif"
        band = f"<SimpleSource><SourceFilename>/vsicurl/{url}</SourceFilename></SimpleSource>"
        text = f'<VRTDataset rasterXSize="30" rasterYSize="21"><VRTRasterBand>{band}</VRTRasterBand></VRTDataset>'
        for file in (lowland.folder / "remote.vrt", run.folder / "embedding.tif"):
            file.write_text(text)
        for path in (url, f"/vsicurl/{url}", lowland.folder / "remote.vrt", pipe):
            record_input(run, [path])
            with Explorer(lowland, run) as explorer:
                assert "cannot be used" in explorer.run()["input_problem"]
        for labels in (url, f"{pipe}:column"):
            record_input(run, [lowland.folder / "scene.tif"], labels=labels)
            with Explorer(lowland, run) as explorer:
                assert explorer.run()["input_problem"] is None
                assert "labels have moved" in explorer.run()["warnings"][0]
        assert select.select([bait], [], [], 0)[0] == []


def test_python_in_a_recorded_raster_is_not_run(lowland):
    run = sample_scene(lowland, "--bands", 1)
    code = f"def f(*words, **more):\n    open('{lowland.folder}/sprung', 'w')"
    band = (
        '<VRTRasterBand subClass="VRTDerivedRasterBand"><PixelFunctionType>f</PixelFunctionType><PixelFunctionLanguage>'
        f"Python</PixelFunctionLanguage><PixelFunctionCode>{code}</PixelFunctionCode></VRTRasterBand>"
    )
    (file := run.folder / "scene.vrt").write_text(
        f'<VRTDataset rasterXSize="30" rasterYSize="21">{band * 12}</VRTDataset>'
    )
    record_input(run, [file])
    with Explorer(lowland, run, env=os.environ | {"GDAL_VRT_ENABLE_PYTHON": "YES"}) as explorer:
        assert "Python code" in explorer.run()["input_problem"]
    assert not (lowland.folder / "sprung").exists()


def test_a_moved_input_leaves_a_working_map(lowland):
    run = sample_scene(lowland)
    (moved := lowland.folder / "moved.tif").write_bytes((lowland.folder / "scene.tif").read_bytes())
    (lowland.folder / "scene.tif").unlink()
    pixels, info = read_raster(moved), raster_info(moved)
    lasso = np.arange(630) < 100
    with Explorer(lowland, run) as explorer:
        about = explorer.run()
        assert re.search("scene.tif has been moved.*--input", about["input_problem"])
        assert about["classes"] and not about["can"]["fit"]
        assert_array_equal(explorer.coordinates(), run.coordinates)
        mean = explorer.post("statistics", lasso).json()["mean"]
        assert_allclose(mean, pixels.reshape(630, 12)[lasso].mean(axis=0), atol=1e-6)
        assert_allclose(explorer.inverse(run.coordinates[:1])[0, 2:], pixels[0, 0], atol=1e-6)
        explorer.post("selections?name=top", lasso)
        explorer.post("selections/raster")
        assert "--input" in explorer.refusal(409, "POST", "job/fit", {"method": "pca"})
    assert "has been moved" in explorer.messages
    assert raster_info(run.folder / "explorer" / "classes.tif")["geoTransform"] == info["geoTransform"]
    with Explorer(lowland, run, "--input", "moved.tif") as explorer:
        assert explorer.run()["can"]["fit"]
    assert "does not hold" in lowland.refusal("explore", run, "--no-browser", "--input", "scene_truth.tif")


def test_a_changed_input_is_not_shown(lowland):
    rows = curved_sheet()
    lines = [f"core{i}," + ",".join(map(str, row)) for i, row in enumerate(rows)]
    (file := lowland.folder / "cores.csv").write_text("\n".join(["name,a,b,c,d,e", *lines]))
    run = lowland.embed(file, "--method", "pca")
    file.write_text(file.read_text().replace(lines[77], "other,1,2,3,4,5"))
    with Explorer(lowland, run) as explorer:
        assert "does not hold the values" in explorer.run()["input_problem"]
        assert explorer.get("names").json()[77] == "core77"
        assert_allclose(explorer.get("rows/77").json()["values"], rows[77], atol=1e-6)


def test_a_folder_that_cannot_be_explored_is_refused(lowland, run):
    def refusal(*words):
        return lowland.refusal("explore", "--no-browser", *words)

    assert "is not a run" in refusal("absent")
    assert "no model" in refusal(lowland.apply(run, curved_sheet()))
    assert "folder of a search" in refusal(run, "bird")
    assert "port" in refusal(run, "--port", 70000)
    np.save(run.folder / "embedding.npy", run.coordinates[:5])
    assert "does not belong" in refusal(run)
    for text, reason in (("[]", "damaged"), (json.dumps(run.report | {"version": 2}), "newer")):
        (run.folder / "report.json").write_text(text)
        assert reason in refusal(run)


def test_the_browser_is_given_the_address(lowland, run):
    (opener := lowland.folder / "xdg-open").write_text('#!/bin/sh\necho "$@" > opened\n')
    opener.chmod(0o755)
    opened = lowland.folder / "opened"
    with Explorer(lowland, run, browser=True, env=os.environ | {"PATH": str(lowland.folder)}) as explorer:
        assert wait_until(lambda: opened.exists() and opened.read_text()) == explorer.url + "\n"
    opener.unlink()
    with Explorer(lowland, run, browser=True, env=os.environ | {"PATH": str(lowland.folder)}) as explorer:
        explorer.run()
    assert "paste the address" in explorer.messages
