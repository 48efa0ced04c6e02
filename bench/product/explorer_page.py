"""Times the explorer's page in Chromium on large runs: the first picture, a lasso, and each step of the work."""

import argparse
import shutil
import statistics
import subprocess
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from playwright.sync_api import Page, sync_playwright

from bench.datasets import PROGRAM, REAL_DATA, WORK, mixed_scene

# Notes when the page last came to rest with its frame painted, and when the mouse was last released.
STOPWATCH = """
addEventListener("pointerup", (event) => { window.released = event.timeStamp; window.rested = 0; }, true);
new MutationObserver(() => {
  window.rested = 0;
  const idle = () => document.body.ariaBusy === "false";
  if (idle()) requestAnimationFrame(() => setTimeout(() => idle() && (window.rested = performance.now())));
}).observe(document, { subtree: true, attributeFilter: ["aria-busy"] });
"""
AT_REST = """() => new Promise((done) => {
  const look = (seen) => (seen && seen === window.rested ? done(seen) : setTimeout(look, 500, window.rested));
  look(0);
})"""


KINDS = {"sentinel": "Sentinel-2", "scene": "A million pixels", "table": "A million rows"}
DRILLED = 100_000
STEPS = ["First picture, s", "Groups, s", "Median lasso, ms", "Slowest, ms", "Drill down, s"]
STEPS += ["Cancel, s", "Classify, s", "More like this, s", "Save, s"]


def prepared(kind: str) -> Path:
    """A run with every option at its default, and nothing of an earlier exploration."""
    run = WORK / f"explorer-{kind}"
    shutil.rmtree(run / "explorer", ignore_errors=True)
    if run.exists():
        return run
    WORK.mkdir(parents=True, exist_ok=True)
    if kind == "table":
        sources = [WORK / "explorer-table.npy"]
        random = np.random.default_rng(0)
        centers = random.normal(0, 3, (12, 10))[random.integers(12, size=1_000_000)]
        np.save(sources[0], (centers + random.normal(size=centers.shape)).astype(np.float32))
    else:
        sources = [mixed_scene(1000)] if kind == "scene" else sorted((REAL_DATA / "sentinel-2").glob("*.tiff"))
    subprocess.run([PROGRAM, "embed", *sources, "-o", run, "--no-figures", "--quiet"], check=True)
    return run


def waited(page: Page) -> float:
    """Seconds from the last release of the mouse until every view has come to rest."""
    seconds = float(page.evaluate(AT_REST) - page.evaluate("window.released")) / 1000
    assert page.locator(".notice.error").count() == 0, page.locator(".notice").inner_text()
    return seconds


def press(page: Page, name: str) -> float:
    page.get_by_role("button", name=name, exact=True).click()
    return waited(page)


def lasso(page: Page, radius: float) -> float:
    """One of 60 sides around the middle of the map."""
    box = page.get_by_role("img", name="Map", exact=True).bounding_box()
    assert box
    for step, angle in enumerate(np.linspace(0, 2 * np.pi, 60, endpoint=False)):
        across, down = 0.5 + radius * np.cos(angle), 0.5 + radius * np.sin(angle)
        page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"])
        if step == 0:
            page.mouse.down()
    page.evaluate(AT_REST)
    page.mouse.up()
    return waited(page)


def post_rows(page: Page, route: str, rows: NDArray[np.intp], total: int) -> None:
    mask = np.packbits(np.isin(np.arange(total), rows), bitorder="little").tobytes()
    assert page.request.post(f"{page.url}api/{route}", data=mask).ok


def choose_rows(page: Page, run: Path) -> None:
    """Names ten rows of each group, and selects those that lie nearest on the map to the first of them."""
    groups = np.frombuffer(page.request.get(f"{page.url}api/groups/rows").body(), "<i4")
    random = np.random.default_rng(0)
    for group in range(groups.max() + 1):
        post_rows(page, f"selections?name={group + 1}", random.choice(np.flatnonzero(groups == group), 10), len(groups))
    coordinates = np.load(run / "embedding.npy")
    gaps = np.linalg.norm(coordinates - coordinates[np.argmax(groups == 0)], axis=1)
    post_rows(page, "selection", np.argsort(gaps)[:DRILLED], len(groups))
    page.reload()
    page.evaluate(AT_REST)


def steps(page: Page, run: Path) -> list[str]:
    rested = page.evaluate(AT_REST) / 1000
    first = page.evaluate("performance.getEntriesByName('map painted')[0].startTime") / 1000
    page.get_by_role("button", name="Lasso").click()
    lassos = [1000 * lasso(page, radius) for radius in (0.2, 0.3, 0.35, 0.4, 0.49)]
    choose_rows(page, run)
    page.get_by_role("button", name="Drill down").click()
    cancel = press(page, "Cancel")
    drill = press(page, "Drill down")
    page.get_by_role("navigation", name="Trail").get_by_role("button").first.click()
    waited(page)
    classify = press(page, "Classify")
    page.get_by_role("list", name="Saved selections").get_by_role("button").first.click()
    waited(page)
    alike = press(page, "More like this")
    save = press(page, "Classes" if run.name.endswith("table") else "classes.tif")
    cells = [f"{first:.1f}", f"{rested:.1f}", f"{statistics.median(lassos):.0f}", f"{max(lassos):.0f}"]
    return cells + [f"{seconds:.1f}" for seconds in (drill, cancel, classify, alike, save)]


def measure(page: Page, kind: str) -> str:
    run = prepared(kind)
    with subprocess.Popen([PROGRAM, "explore", run, "--no-browser"], stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            page.add_init_script(STOPWATCH)
            page.goto(server.stdout.readline().decode().strip())
            return f"| {KINDS[kind]} | {' | '.join(steps(page, run))} |"
        finally:
            server.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", nargs="?", choices=KINDS, help="all by default")
    chosen = parser.parse_args().kind
    found = [path for name in ("chromium", "chromium-browser", "google-chrome") if (path := shutil.which(name))]
    if not found:
        parser.error("Chromium is not on PATH; `scripts/install-packages bench` installs it")
    print(f"| | {' | '.join(STEPS)} |\n|---|{'--:|' * len(STEPS)}")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found[0], args=["--enable-unsafe-swiftshader"])
        for kind in [chosen] if chosen else list(KINDS):
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            print(measure(page, kind), flush=True)
            page.close()


if __name__ == "__main__":
    main()
