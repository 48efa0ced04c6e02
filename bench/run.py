"""Times Lowland beside its peers, on the same data and threads. Every bench/*_jobs.py lists its JOBS."""

import argparse
import importlib
import json
from dataclasses import asdict
from pathlib import Path

from datasets import WORK
from harness import TIME_LIMIT, Job, Measurement, measure, serve_peer


def all_jobs() -> dict[str, Job]:
    modules = [importlib.import_module(path.stem) for path in sorted(Path(__file__).parent.glob("*_jobs.py"))]
    return {job.key: job for module in modules for job in module.JOBS}


def table(job: Job, measurements: list[Measurement]) -> str:
    lines = [f"| {job.title} | Seconds | Times the first | Peak MB | {job.quality_name} |", "|---|--:|--:|--:|--:|"]
    first = measurements[0].seconds or float("nan")
    for one in measurements:
        if one.seconds is None:
            lines.append(f"| {one.contender} | timed out at {TIME_LIMIT} | | | |")
        else:
            figures = f"{one.seconds:.2f} | {one.seconds / first:.1f} | {one.megabytes:.0f} | {one.quality:.4g}"
            lines.append(f"| {one.contender} | {figures} |")
    return "\n".join(lines) + "\n"


def main() -> None:
    jobs = all_jobs()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", help=f"any of {', '.join(jobs)}; all by default")
    parser.add_argument("--alone", action="store_true", help="leave out the peers")
    parser.add_argument("--serve", nargs=3, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.serve:
        key, name, result = arguments.serve
        serve_peer(jobs[key], name, Path(result))
        return
    if unknown := set(arguments.jobs) - set(jobs):
        parser.error(f"there is no job {', '.join(sorted(unknown))}")
    for key in arguments.jobs or jobs:
        job = jobs[key]
        job.data()
        contenders = [one for one in job.contenders if one.name.startswith("Lowland") or not arguments.alone]
        measurements = [measure(job, contender) for contender in contenders]
        print(table(job, measurements), flush=True)
        (WORK / f"{key}.json").write_text(json.dumps([asdict(one) for one in measurements], indent=1))


if __name__ == "__main__":
    main()
