"""The first screen of a run's page, its methods, and the command that repeats it."""

import html
import os
import re
import subprocess

import numpy as np


def test_the_page_opens_with_the_map_the_ground_and_the_verdict(lowland):
    lowland("sample", "scene", "--height", "24", "--width", "30", "-o", "scene.tif")
    run = lowland.embed("scene.tif", "--labels", "scene_labels.tif", figures=True)
    page = (run.folder / "report.html").read_text()
    opening, rest = (html.unescape(part) for part in re.split(r"(?=<details><summary><h2>)", page, maxsplit=1))
    assert re.findall(r'alt="(.*?)"', opening) == ["The map", "The scene in the map's colours"]
    assert all(note in opening for note in run.report["notes"])
    links = re.findall(r'href="#(.*?)"', opening)
    assert len(links) > 4 and links == re.findall(r'<div id="(.*?)"', rest)
    (headline,) = re.findall(r"it keeps (\d+%)", opening)
    assert re.search(rf"<th>Neighbour recall</th>\s*<td[^>]*>{headline} ", rest)
    assert f"keeps {headline} of the nearest neighbours" in rest
    assert "t-SNE (van der Maaten and Hinton, 2008)" in rest and "Visualizing data using t-SNE" in rest
    assert "minimum noise fraction" in rest and "UMAP" not in rest


def test_the_command_on_the_page_repeats_the_run(lowland):
    rows = np.random.default_rng(0).normal(size=(4, 60))
    np.save(path := lowland.folder / "it's <a> $table.npy", rows)
    run = lowland.embed(path.name, "--transpose", "--nodata=-1", "--method", "tsne", "--perplexity", "5", "--seed", "3")
    (command,) = re.findall("<pre>(.*)</pre>", (run.folder / "report.html").read_text())
    (elsewhere := lowland.folder / "elsewhere").mkdir()
    environment = os.environ | {"PATH": f"{lowland.program.parent}:{os.environ['PATH']}"}
    subprocess.run(html.unescape(command), shell=True, check=True, cwd=elsewhere, env=environment, capture_output=True)
    assert np.array_equal(np.load(elsewhere / "repeated/embedding.npy"), run.coordinates)
