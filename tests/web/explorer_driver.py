"""Serves a run with the built program, and works its page with the mouse as a user would."""

import csv
import io
import json
import os
import re
import signal
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("LOWLAND_BUILD", ROOT / "build")) / "bin" / "lowland"

# Only a test that fails waits this long.
PATIENCE_MS = 120_000

# A change of layout starts more work a frame later, so the page must be found idle in several frames running.
COME_TO_REST = """async (patience) => {
  const start = performance.now();
  for (let idle = 0; idle < 3; idle = document.body.ariaBusy === "false" ? idle + 1 : 0) {
    if (performance.now() - start > patience) throw new Error("the page stays busy");
    await new Promise(requestAnimationFrame);
  }
}"""


def lowland(folder, *arguments):
    done = subprocess.run([PROGRAM, *map(str, arguments)], cwd=folder, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr


def inverse_by_command(run, positions, *options):
    np.save(run.parent / "positions.npy", np.asarray(positions))
    lowland(run.parent, "invert", run, "positions.npy", "-o", "inverse.npy", "--force", *options)
    return np.load(run.parent / "inverse.npy")


def read_raster(path):
    """Pixels by bands, as GDAL reads them."""
    plain = path.with_suffix(".bip")
    options = ["-q", "-of", "ENVI", "-ot", "Float64", "-co", "INTERLEAVE=BIP"]
    subprocess.run(["gdal_translate", *options, path, plain], check=True)
    bands = re.search(r"bands\s*=\s*(\d+)", plain.with_suffix(".hdr").read_text())[1]
    return np.fromfile(plain).reshape(-1, int(bands))


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def numbers(records, *names):
    return np.array([[float(record[name]) for name in names] for record in records])


def color_of(code):
    return np.array(list(bytes.fromhex(code[1:])))


def in_triangle(spots, corners):
    edges = zip(corners, np.roll(corners, -1, axis=0), strict=True)
    sides = np.array([(b[0] - a[0]) * (spots[:, 1] - a[1]) - (b[1] - a[1]) * (spots[:, 0] - a[0]) for a, b in edges])
    return (sides > 0).all(axis=0) | (sides < 0).all(axis=0)


def clearances(spots, others):
    """How far each spot is from the nearest of `others` that is not itself."""
    gaps = np.linalg.norm(spots[:, None] - others, axis=2)
    return np.where(gaps > 0, gaps, np.inf).min(axis=1)


class Server:
    def __init__(self, run, *arguments):
        self.process = subprocess.Popen([PROGRAM, "explore", run, "--no-browser", *arguments], stdout=subprocess.PIPE)
        self.url = self.process.stdout.readline().decode().strip()
        assert self.url.startswith("http://127.0.0.1:")

    def stop(self):
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGINT)
            self.process.communicate(timeout=120)


class Explorer:
    """An open page. Spots are in the pixels of the window. Each action returns when the page has come to rest."""

    def __init__(self, page, url, run=None, server=None):
        self.page, self.run, self.server = page, run, server
        self.map = page.get_by_role("img", name="Map", exact=True)
        self.scene = page.get_by_role("img", name="Scene", exact=True)
        self.legend = page.get_by_role("region", name="Legend")
        self.panel = page.get_by_role("tabpanel")
        self.notice = page.locator(".notice")
        page.goto(url)
        self.settle()

    def settle(self):
        self.page.evaluate(COME_TO_REST, PATIENCE_MS)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def press(self, name):
        self.button(name).click()
        self.settle()

    def open_tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def choose(self, menu, label):
        self.page.get_by_role("combobox", name=menu, exact=True).select_option(label=label)
        self.settle()

    def enter(self, field, text):
        self.page.get_by_label(field, exact=True).fill(text)
        self.page.keyboard.press("Tab")
        self.settle()

    def key(self, key):
        self.page.keyboard.press(key)
        self.settle()

    def hover(self, spot):
        self.page.mouse.move(*map(float, spot))
        self.settle()

    def click(self, spot):
        self.page.mouse.click(*map(float, spot))
        self.settle()

    def shift_click(self, spots):
        self.page.keyboard.down("Shift")
        for spot in spots:
            self.page.mouse.click(*map(float, spot))
        self.page.keyboard.up("Shift")
        self.settle()

    def scroll(self, spot, pixels):
        self.page.mouse.move(*map(float, spot))
        self.page.mouse.wheel(0, pixels)
        self.settle()

    def hold(self, path, button="left"):
        """Presses at the first spot and moves through the others, without letting go."""
        for i, spot in enumerate(path):
            self.page.mouse.move(*map(float, spot))
            if i == 0:
                self.page.mouse.down(button=button)
        self.settle()

    def release(self, button="left"):
        self.page.mouse.up(button=button)
        self.settle()

    def drag(self, path, key=None, button="left"):
        if key:
            self.page.keyboard.down(key)
        self.hold(path, button)
        self.release(button)
        if key:
            self.page.keyboard.up(key)

    def download(self, name):
        with self.page.expect_download() as waiting:
            self.button(name).click()
        path = self.run.parent / "downloads" / waiting.value.suggested_filename
        waiting.value.save_as(path)
        self.settle()
        return path

    def within(self, shares, element=None):
        """Whole pixels at shares of the width and height of the map, or of another element."""
        box = (element or self.map).bounding_box()
        return np.round(np.array(shares) * [box["width"], box["height"]] + [box["x"], box["y"]])

    def projection(self, dims):
        view, box = json.loads(self.map.get_attribute("data-view")), self.map.bounding_box()
        matrix = view["scale"] * np.array([view["right"], np.negative(view["up"])]).T
        middle = np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])
        return matrix[:dims], middle - view["center"] @ matrix

    def spots(self, positions):
        matrix, origin = self.projection(np.shape(positions)[-1])
        return positions @ matrix + origin

    def pixel_spots(self, height, width):
        """The middle of each pixel of a scene, which is as large as its box allows."""
        box = self.scene.bounding_box()
        side = min(box["width"] / width, box["height"] / height)
        lines, columns = np.divmod(np.arange(height * width), width)
        middle = [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]
        return np.c_[columns - (width - 1) / 2, lines - (height - 1) / 2] * side + middle

    def positions(self, spots):
        matrix, origin = self.projection(2)
        return (spots - origin) @ np.linalg.inv(matrix)

    def lone_rows(self, coordinates, count=1):
        """The rows with the most room around them on the screen."""
        spots = self.spots(coordinates)
        return np.argsort(-clearances(spots, spots))[:count]

    def screen(self):
        return np.asarray(Image.open(io.BytesIO(self.page.screenshot())).convert("RGB")).astype(int)

    def colors_at(self, spots):
        self.hover([1, 1])
        x, y = np.floor(spots).astype(int).T
        return self.screen()[y, x]

    def pixels_of(self, label):
        """The colours in the canvas of this name."""
        read = """(canvas) => [canvas.height,
            Array.from(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data)]"""
        height, values = self.page.get_by_role("img", name=label, exact=True).evaluate(read)
        return np.reshape(values, (height, -1, 4))[..., :3]

    def cells(self, table):
        lines = self.page.get_by_role("table", name=table).locator("tbody tr")
        return lines.evaluate_all("(lines) => lines.map((line) => [...line.cells].map((cell) => cell.textContent))")

    def heading(self):
        return self.panel.get_by_role("heading", level=2).inner_text()

    def selected_rows(self):
        """From the export of a run whose rows are named by their number."""
        return [int(record["name"]) - 1 for record in read_csv(self.download("CSV"))]

    def save_selection(self, name):
        self.page.get_by_label("Name of the selection").fill(name)
        self.press("Save")
