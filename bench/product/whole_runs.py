"""Times `lowland embed` on scenes, from the file to the finished report with its scores and figures."""

import json
import subprocess
import tempfile
from pathlib import Path

from bench.datasets import PROGRAM, SALINAS, THREADS, WORK, mixed_scene

NAMED = ("pca", "sammon", "tsne", "mafe-br")


def line(name: str, scene: Path, method: str) -> str:
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        run, usage = Path(scratch, "run"), Path(scratch, "usage")
        options = f"--method {method} --quiet --threads {THREADS}".split()
        subprocess.run(["time", "-f", "%e %M", "-o", usage, PROGRAM, "embed", scene, "-o", run, *options], check=True)
        seconds, kilobytes = map(float, usage.read_text().split())
        report = json.loads((run / "report.json").read_text())
        megabytes = f"{kilobytes * 1024 / 1e6:.0f} | {(run / 'model.lowland').stat().st_size / 1e6:.0f}"
    shown = f"`{report['method']}`" + (" (default)" if method == "auto" else "")
    return f"| {name} | {shown} | {report['fitted_rows']:,} | {seconds:.1f} | {megabytes} |"


def table(quick: bool) -> str:
    scenes = {"Salinas-A, 83 × 86 × 204": SALINAS} if SALINAS.exists() else {}
    sides = [316] if quick else [316, 1000, 3163]
    scenes |= {f"Mixed, {side} × {side} × 200": mixed_scene(side) for side in sides}
    lines = ["| Scene | Method | Pixels fitted | Seconds | Peak MB | Model MB |", "|---|---|--:|--:|--:|--:|"]
    lines += [line(name, scene, "auto") for name, scene in scenes.items()]
    side = max(side for side in sides if side <= 1000)
    lines += [line(f"Mixed, {side} × {side} × 200", mixed_scene(side), method) for method in NAMED]
    return "\n".join(lines) + "\n"
