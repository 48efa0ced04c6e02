"""Times the explorer's server over HTTP, on a scene of a million pixels that is mixed from real spectra."""

import argparse
import http.client
import json
import subprocess
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np

from bench.datasets import PROGRAM, THREADS, WORK, Array, mixed_scene


def scene_run(side: int) -> Path:
    """A lamp map, so that its control points can be moved. It is made once."""
    run = WORK / f"explorer-lamp-{side}"
    if not run.exists():
        scene = mixed_scene(side)
        options = ["--method", "lamp", "--quality", "no", "--no-figures", "--quiet"]
        subprocess.run([PROGRAM, "embed", scene, "-o", run, *options], check=True)
    return run


def ask(url: str, route: str, body: bytes | None = None) -> bytes:
    address = urlsplit(url)
    connection = http.client.HTTPConnection(address.netloc)
    connection.request("GET" if body is None else "POST", f"{address.path}api/{route}", body)
    response = connection.getresponse()
    answer = response.read()
    connection.close()
    if response.status != 200:
        raise RuntimeError(answer.decode())
    return answer


def report(name: str, calls: list[Callable[[], object]]) -> None:
    times = []
    for call in calls:
        start = time.perf_counter()
        call()
        times.append(1000 * (time.perf_counter() - start))
    print(f"| {name} | {len(times)} | {np.median(times):.1f} | {max(times):.1f} |", flush=True)


def mask_of(chosen: Array) -> bytes:
    return np.packbits(chosen > 0, bitorder="little").tobytes()


def time_requests(url: str, coordinates: Array) -> None:
    def requests(route: str, bodies: list[bytes | None]) -> list[Callable[[], object]]:
        return [partial(ask, url, route, body) for body in bodies]

    random = np.random.default_rng(0)
    low, high = np.percentile(coordinates, [1, 99], axis=0)
    positions: list[bytes | None] = [row.tobytes() for row in random.uniform(low, high, (300, 2)).astype("<f4")]
    everything, half = mask_of(np.ones(len(coordinates))), mask_of(coordinates[:, 0] - np.median(coordinates[:, 0]))
    report("The coordinates, at the start", requests("coordinates", [None]))
    report("The first lasso, while the scene is being read", requests("statistics", [everything]))
    report("The first inverse, which waits for its indexes", requests("inverse", positions[:1]))
    report("The first band, which waits for the rest of that reading", requests("columns/0", [None]))
    report("A lasso around every point", requests("statistics", [everything] * 10))
    report("A lasso around half of them", requests("statistics", [half] * 10))
    report("An inverse", requests("inverse", positions))
    report("An inverse from 20 neighbours in the data", requests("inverse?neighbors=20&neighbors-from=data", positions))
    for name, route in (
        ("A row and its neighbours", "rows/12345"),
        ("A band", "columns/3"),
        ("False colours", "layers/false-color"),
        ("Distances from a pivot", "distances/12345"),
    ):
        report(name, requests(route, [None] * 3))

    controls = json.loads(ask(url, "run"))["controls"]
    steps: list[bytes | None] = []
    for _ in range(21):
        controls["positions"][0][0] += 0.01
        steps.append(json.dumps(controls).encode())
    report("Taking hold of a control point", requests("controls?live=1", steps[:1]))
    report("Dragging it", requests("controls?live=1", steps[1:]))
    report("Letting go", requests("controls", steps[-1:]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=1000, help="of the scene, in pixels")
    arguments = parser.parse_args()
    run = scene_run(arguments.side)
    command = [str(PROGRAM), "explore", str(run), "--no-browser", "--threads", str(THREADS)]
    print("| Request | Times | Median, ms | Slowest, ms |\n|---|--:|--:|--:|")
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            printed, lines = server.stdout, list[str]()
            report("From the command to its address", [lambda: lines.append(printed.readline())])
            time_requests(lines[0].strip(), np.load(run / "embedding.npy"))
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
