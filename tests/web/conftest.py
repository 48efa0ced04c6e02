"""One Chromium and one run of each kind serve all the tests. Each test serves its own copy of the run."""

import shutil

import numpy as np
import pytest
from explorer_driver import PATIENCE_MS, Explorer, Server, lowland
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def browser():
    found = [path for name in ("chromium", "chromium-browser", "google-chrome") if (path := shutil.which(name))]
    assert found, "the explorer's tests need Chromium on PATH; `scripts/install-packages test` installs it"
    with sync_playwright() as playwright:
        # Headless Chromium draws WebGL in software, which it does only when told that it may.
        chromium = playwright.chromium.launch(executable_path=found[0], args=["--enable-unsafe-swiftshader"])
        yield chromium
        chromium.close()


@pytest.fixture
def context(browser):
    context = browser.new_context(viewport={"width": 1280, "height": 800})
    context.set_default_timeout(PATIENCE_MS)
    errors = []
    context.on("weberror", lambda failure: errors.append(failure.error))
    yield context
    context.close()
    assert errors == []


@pytest.fixture
def explore(context, tmp_path):
    servers = []

    def open_page(run, *arguments):
        if tmp_path not in run.parents:
            run = shutil.copytree(run, tmp_path / run.name)
        servers.append(server := Server(run, *arguments))
        return Explorer(context.new_page(), server.url, run, server)

    yield open_page
    for server in servers:
        server.stop()


class Sample:
    def __init__(self, folder, source, *options):
        lowland(folder, "embed", folder / source, "-o", "run", *options)
        self.source, self.run = folder / source, folder / "run"
        self.coordinates = np.load(self.run / "embedding.npy").astype(float)


@pytest.fixture(scope="session")
def scene(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scene")
    lowland(folder, "sample", "scene", "-o", "scene.tif", "--height", 30, "--width", 40, "--bands", 50)
    return Sample(folder, "scene.tif", "--labels", folder / "scene_labels.tif", "--method", "pca")


@pytest.fixture(scope="session")
def images(tmp_path_factory):
    folder = tmp_path_factory.mktemp("images")
    lowland(folder, "sample", "gravity", "-o", "grids.npy", "--rows", 400, "--height", 16, "--width", 20)
    sample = Sample(folder, "grids.npy", "--image-shape", "16x20", "--method", "isomap", "--no-figures")
    sample.values = np.load(sample.source).reshape(400, -1)
    return sample


def assays(folder, *options):
    """Three kinds of rock in five columns."""
    rocks = np.arange(300) % 3
    random = np.random.default_rng(0)
    values = np.round(random.normal(50, 6, (3, 5))[rocks] + random.normal(size=(300, 5)) * [4, 3, 2, 2, 1], 3)
    names = ["basalt", "granite", "shale"]
    lines = [",".join([*map(str, row), names[rock]]) for row, rock in zip(values, rocks, strict=True)]
    (folder / "assays.csv").write_text("\n".join(["Cu,Zn,Pb,Ni,Co,rock", *lines, ""]))
    sample = Sample(folder, "assays.csv", "--labels", "rock", "--no-figures", *options)
    sample.values, sample.rocks, sample.columns = values, rocks, ["Cu", "Zn", "Pb", "Ni", "Co"]
    return sample


@pytest.fixture(scope="session")
def table(tmp_path_factory):
    return assays(tmp_path_factory.mktemp("table"), "--method", "pca")


@pytest.fixture(scope="session")
def solid_table(tmp_path_factory):
    return assays(tmp_path_factory.mktemp("solid"), "--method", "pca", "--dims", 3)


@pytest.fixture(scope="session")
def lamp_table(tmp_path_factory):
    return assays(tmp_path_factory.mktemp("lamp"), "--method", "lamp", "--control-points", 8)
