"""Times Lowland beside its peers, on the same data and threads. Every bench/peers/*_jobs.py lists its JOBS."""

import argparse
import importlib
import subprocess
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from bench.datasets import BUILD, WORK
from bench.peers import inverse_speed, scaling
from bench.peers.contenders import Peer, Script
from bench.peers.harness import Job, Measurement, is_peer, measure_all
from bench.product import classes, whole_runs


def all_jobs() -> dict[str, Job]:
    files = sorted(Path(__file__).with_name("peers").glob("*_jobs.py"))
    modules = [importlib.import_module(f"bench.peers.{file.stem}") for file in files]
    return {job.key: job for module in modules for job in module.JOBS}


def serve_peer(job: Job, name: str, data: Path, result: Path) -> None:
    """The inside of a peer's process."""
    peer = next(one for one in job.contenders if one.name == name and isinstance(one, Peer | Script))
    seconds, found = peer.run(data)
    np.save(result, found)
    print(seconds)


def table(job: Job, measurements: list[Measurement]) -> str:
    """Each figure is followed by its ratio to the first contender's."""
    title = f"{job.title}, {job.rows:,} rows"
    lines = [f"| {title} | Seconds | × | Peak MB | × | {job.quality_name} | × |", "|---|" + "--:|" * 6]
    first = measurements[0]
    for one in measurements:
        cells = [f"{one.seconds:.2f}", f"{one.seconds / first.seconds:.1f}"]
        cells += [f"{one.megabytes:.0f}", f"{one.megabytes / first.megabytes:.1f}"]
        cells += [f"{one.quality:.4g}", f"{one.quality / first.quality:.3f}"]
        if np.isnan(one.quality):
            cells[-2:] = ["", ""]
        if one.fault == "timed out":
            cells = [f"timed out at {one.seconds:.0f}", f"over {one.seconds / first.seconds:.0f}", *[""] * 4]
        elif one.fault:
            cells = [one.fault, *[""] * 5]
        lines.append(f"| {one.contender} | {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


def main() -> None:
    jobs = all_jobs()
    others: dict[str, Callable[[bool], str]] = {
        "whole-runs": whole_runs.table,
        "classify": classes.times,
        "inverse": inverse_speed.tables,
        "kernels": lambda _: subprocess.check_output([BUILD / "bin" / "bench_kernels"], text=True),
        "scaling": lambda quick: scaling.draw([jobs[key] for key in ("lle-roll", "sammon", "tsne-small")], quick),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", help=f"any of {', '.join([*jobs, *others])}; all by default")
    parser.add_argument("--alone", action="store_true", help="leave out the peers")
    parser.add_argument("--quick", action="store_true", help="take a twentieth of the rows, or 1,000")
    parser.add_argument("--serve", nargs=4, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.serve:
        key, name, data, result = arguments.serve
        serve_peer(jobs[key], name, Path(data), Path(result))
        return
    if unknown := set(arguments.jobs) - {*jobs, *others}:
        parser.error(f"there is no job {', '.join(sorted(unknown))}")
    for key, job in jobs.items():
        contenders = [one for one in job.contenders if not (arguments.alone and is_peer(one))]
        rows = max(1000, job.rows // 20) if arguments.quick else job.rows
        jobs[key] = replace(job, contenders=contenders, rows=rows)
    WORK.mkdir(parents=True, exist_ok=True)
    with (WORK / "results.md").open("w") as results:
        for key in arguments.jobs or [*jobs, *others]:
            text = table(jobs[key], measure_all(jobs[key])) if key in jobs else others[key](arguments.quick)
            print(text, flush=True)
            print(text, file=results, flush=True)


if __name__ == "__main__":
    main()
