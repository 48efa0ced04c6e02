"""Scores texture beside pixels on pieces of real photographs, and measures the cost of many large ones."""

import json
import os
import subprocess
from importlib.resources import files
from pathlib import Path

import numpy as np
from PIL import Image

from bench.datasets import PROGRAM, WORK

SURFACES = ["brick.png", "grass.png", "gravel.png", "moon.png", "ihc.png", "hubble_deep_field.jpg", "retina.jpg"]
PIECE = 96
LARGE_COUNT, LARGE_SIZE = 200, (4000, 3000)


def surface(name: str) -> Image.Image:
    """The middle of one of scikit-image's photographs."""
    with (files("skimage") / "data" / name).open("rb") as file:
        picture = Image.open(file).convert("RGB")
    left, top = (picture.width - 512) // 2, (picture.height - 512) // 2
    return picture.crop((left, top, left + 512, top + 512))


def pieces(mode: str) -> Path:
    """Sixteen of each surface that do not overlap, each turned by any angle and lit a little differently."""
    random, folder = np.random.default_rng(0), WORK / f"pieces-{mode}"
    for name in SURFACES:
        (kind := folder / Path(name).stem).mkdir(parents=True, exist_ok=True)
        whole = surface(name).convert(mode)
        for number in range(16):
            x, y = (70 + 124 * place for place in divmod(number, 4))
            turned = whole.rotate(random.uniform(0, 360), Image.Resampling.BICUBIC, center=(x, y))
            piece = np.asarray(turned.crop((x - PIECE // 2, y - PIECE // 2, x + PIECE // 2, y + PIECE // 2)))
            lit = (piece * random.uniform(0.75, 1.25)).clip(0, 255).astype(np.uint8)
            Image.fromarray(lit).save(kind / f"{number}.png")
    return folder


def large_photographs() -> Path:
    """Enlarged parts of the surfaces, with the noise of a camera."""
    random, folder = np.random.default_rng(0), WORK / "large-photographs"
    folder.mkdir(exist_ok=True)
    noise = random.integers(0, 8, (*LARGE_SIZE[::-1], 3), np.uint8)
    for number in range(LARGE_COUNT):
        if (path := folder / f"{number}.jpg").exists():
            continue
        left, top = map(int, np.random.default_rng(number).integers(0, [192, 272]))
        part = surface(SURFACES[number % len(SURFACES)]).point(lambda level: min(level, 247))
        large = part.resize(LARGE_SIZE, Image.Resampling.BILINEAR, (left, top, left + 320, top + 240))
        Image.fromarray(np.asarray(large) + noise).save(path, quality=90)
    return folder


def main() -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    embed: list[str | Path] = [PROGRAM, "embed", "-o", WORK / "run", "--force", "--quiet"]
    print("| Pieces | `--prepare` | 1-NN accuracy on the map (%) |\n|---|---|--:|")
    for title, mode in [("In colour", "RGB"), ("Grey", "L")]:
        folder = pieces(mode)
        for steps in ["none", "texture", "auto"]:
            subprocess.run([*embed, folder, "--prepare", steps, "--no-figures"], check=True)
            accuracy = json.loads((WORK / "run/report.json").read_text())["quality"]["accuracy_random"]["value"]
            print(f"| {title} | `{steps}` | {accuracy:.0f} |", flush=True)
    with subprocess.Popen([*embed, large_photographs()]) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise RuntimeError("the large photographs were not mapped")
    seconds = usage.ru_utime + usage.ru_stime
    print(
        f"\n{LARGE_COUNT} large photographs: {usage.ru_maxrss * 1024 / 1e6:.0f} MB, {seconds:.1f} s of processor time"
    )


if __name__ == "__main__":
    main()
