"""Times `mafe-br` on every pixel of two generated scenes of 200 bands, one with a tenth of the other's pixels."""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from datasets import PROGRAM, WORK, generated_scene
from harness import THREADS


def measure(side: int, options: list[str]) -> str:
    """A line of the table. The time is that of the whole command, with its scores and figures."""
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        run, usage = Path(scratch, "run"), Path(scratch, "usage")
        words = ["--method", "mafe-br", "--quiet", "--threads", str(THREADS), *options]
        embed: list[str | Path] = [PROGRAM, "embed", generated_scene(side), "-o", run, *words]
        subprocess.run(["time", "-f", "%e %M", "-o", usage, *embed], check=True)
        seconds, kilobytes = map(float, usage.read_text().split())
        placed = np.isfinite(np.load(run / "embedding.npy")).all(axis=1).sum()
        fitted = json.loads((run / "report.json").read_text())["fitted_rows"]
        megabytes = f"{kilobytes * 1024 / 1e6:.0f} | {(run / 'model.lowland').stat().st_size / 1e6:.0f}"
    return f"| {side} × {side} | {placed:,} | {fitted:,} | {seconds:.1f} | {megabytes} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Any other options go to `lowland embed`.")
    options = parser.parse_known_args()[1]
    WORK.mkdir(parents=True, exist_ok=True)
    print("| Scene | Pixels mapped | Fitted | Seconds | Peak MB | Model MB |\n|---|--:|--:|--:|--:|--:|")
    for side in (316, 1000):
        print(measure(side, options), flush=True)


if __name__ == "__main__":
    main()
