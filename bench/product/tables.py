"""Measures the default maps of real tables, and the memory that a long CSV file takes."""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from bench.datasets import PROGRAM, REAL_DATA, THREADS, WORK

LABELLED = {
    "Basalts": ("geochemistry/training.csv", "AFFINITY"),
    "FORCE well 32/2-1": ("wells/32_2-1.las", "FORCE_2020_LITHOFACIES_LITHOLOGY"),
    "Capricorn soils": ("geochemistry/CapricornSoilGeochem.shp", "Size_fract"),
}


def accuracy_line(name: str, scratch: Path) -> str:
    file, labels = LABELLED[name]
    cells = []
    for options in ([], ["--prepare", "none", "--missing", "fill"]):
        command = [PROGRAM, "embed", REAL_DATA / file, "--labels", labels, "-o", scratch / "run", *options]
        subprocess.run([*map(str, command), "--force", "--no-figures"], check=True, capture_output=True)
        report = json.loads((scratch / "run/report.json").read_text())
        if not options:
            cells += [f"{report['mapped_rows']:,} of {report['rows']:,}", f"`{report['settings']['used']['prepare']}`"]
        cells.append(f"{report['quality']['accuracy_random']['value']:.1f}%")
    return f"| {name} | {' | '.join(cells)} |"


def long_table(path: Path, rows: int = 2_000_000, columns: int = 20) -> None:
    """Log-normal values that share three factors, with five decimals."""
    random = np.random.default_rng(0)
    loadings = 0.4 * random.normal(size=(3, columns))
    with path.open("w") as file:
        print(",".join(f"v{column}" for column in range(columns)), file=file)
        for _ in range(20):
            logs = random.normal(size=(rows // 20, 3)) @ loadings + random.normal(2, 0.2, (rows // 20, columns))
            np.savetxt(file, np.exp(logs), "%.5f", ",")


def main() -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=WORK) as folder:
        scratch = Path(folder)
        for name in LABELLED if REAL_DATA.is_dir() else ():
            print(accuracy_line(name, scratch), flush=True)
        long_table(table := scratch / "long.csv")
        for method in ("auto", "pca"):
            options = f"--method {method} --force --quiet --threads {THREADS}".split()
            measure = ["time", "-f", f"{method}: %M kB, %U + %S s of processor time, %e s"]
            subprocess.run([*measure, PROGRAM, "embed", table, "-o", scratch / "long", *options], check=True)


if __name__ == "__main__":
    main()
