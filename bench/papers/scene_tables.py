"""Redraws tables IV and V of Lunga and Ersoy: how well each method's default map tells the classes of real scenes.

With --kernels it prints the block scores that the defaults of the bilateral kernel rest on.
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path
from statistics import mean
from typing import Any

from bench.datasets import PROGRAM, REAL_DATA, SALINAS

Json = dict[str, Any]

SCENES = {
    "Salinas-A": (SALINAS, REAL_DATA / "salinas-a/SalinasA_gt.mat"),
    "Indian Pines": (REAL_DATA / "indian-pines/IP_200_M.mat", REAL_DATA / "indian-pines/Indian_pines_gt.mat"),
}
KSC = (REAL_DATA / "ksc/testKSC1.mat", "177")
KERNELS = [
    "--kernel gaussian",
    *(f"--whitening {amount}" for amount in ("none", "half", "full")),
    *(f"--spatial-scale {scale}" for scale in (5, 25, 50)),
]
SEEDS = range(5)


def report_of(data: Path, labels: Path | str, options: str) -> Json:
    with tempfile.TemporaryDirectory() as scratch:
        run = Path(scratch, "run")
        words = f"--labelled-only --no-figures --quiet {options}".split()
        subprocess.run([PROGRAM, "embed", data, "--labels", labels, "-o", run, *words], check=True)
        return dict(json.loads((run / "report.json").read_text()))


def table_line(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |"


def heading(cells: list[str]) -> str:
    return table_line(cells) + "\n|---|" + "--:|" * (len(cells) - 1)


def scores_line(name: str, report: Json, column: int = 0) -> str:
    """The accuracy in each class and overall, and each split's kappa, from one column of a report's tables."""
    splits = [report["tables"][key] for key in ("classes_random", "classes_blocks") if key in report["tables"]]
    *classes, overall, _ = (row[column] for row in splits[0]["values"])
    kappas = [f"{split['values'][-1][column]:.1f} ± {split['standard_errors'][-1][column]:.1f}" for split in splits]
    return table_line([name, *("" if one is None else f"{one:.0f}" for one in classes), f"{overall:.1f}", *kappas])


def print_methods(title: str, data: Path, labels: Path | str, methods: list[str]) -> None:
    reports = {method: report_of(data, labels, f"--method {method}") for method in methods}
    first = reports[methods[0]]
    table = first["tables"]["classes_random"]
    kappas = ["Kappa", "Kappa, blocks"] if "classes_blocks" in first["tables"] else ["Kappa"]
    print(heading([title, *table["rows"][:-2], "Overall", *kappas]))
    for column, baseline in enumerate(table["columns"][1:], start=1):
        print(scores_line(f"*{baseline}*", first, column))
    for method, report in reports.items():
        print(scores_line(f"`{method}`", report))
    print(flush=True)


def print_kernels() -> None:
    print(heading(["`mafe-br`: kappa, random / blocks", *SCENES]))
    for kernel in KERNELS:
        cells = [f"`{kernel}`"]
        for data, labels in SCENES.values():
            runs = [report_of(data, labels, f"--method mafe-br {kernel} --seed {seed}")["quality"] for seed in SEEDS]
            kappas = [mean(run[key]["value"] for run in runs) for key in ("kappa_random", "kappa_blocks")]
            cells.append(" / ".join(f"{kappa:.1f}" for kappa in kappas))
        print(table_line(cells), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", help="all by default")
    parser.add_argument("--kernels", action="store_true", help="compare kernels, not methods")
    arguments = parser.parse_args()
    if arguments.kernels:
        print_kernels()
        return
    listed = json.loads(subprocess.check_output([PROGRAM, "methods", "--json"]))
    methods = arguments.methods or [method["name"] for method in listed]
    for title, (data, labels) in SCENES.items():
        print_methods(title, data, labels, methods)
    print_methods("KSC", *KSC, methods)


if __name__ == "__main__":
    main()
