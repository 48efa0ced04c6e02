"""Measures how often the USGS library gives the right name: in a scene, and to a specimen that it does not hold."""

import csv
import re
import resource
import subprocess
import sys
from collections import Counter
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bench.datasets import BUILD, PROGRAM, REAL_DATA, WORK, Array

LIBRARY = REAL_DATA / "libraries/s07_AV95_envi.sli"
ALTERATION = [
    *("Alunite", "Buddingtonite", "Calcite", "Chlorite", "Dickite", "Dolomite", "Epidote", "Goethite", "Gypsum"),
    *("Hematite", "Illite", "Jarosite", "Kaolinite", "Montmorillonite", "Muscovite", "Pyrophyllite", "Talc"),
]
# Bands 12 nm wide, without those that water vapour blocks.
BANDS = np.array([at for at in np.arange(420.0, 2450, 11) if not (1340 < at < 1450 or 1790 < at < 1960)])
FOLDS, SCENES = 20, 10


def usgs() -> tuple[list[str], Array, NDArray[np.bool_]]:
    """The names, the spectra on BANDS, and whether each is of a pure mineral."""
    header = LIBRARY.with_suffix(".hdr").read_text()
    lists = dict(re.findall(r"^([a-z ]+?) *= *\{(.*?)\}", header, re.S | re.M))
    names = [" ".join(name.split()) for name in lists["spectra names"].split(",")]
    own = 1000 * np.array(lists["wavelength"].split(","), float)
    values = np.fromfile(LIBRARY, "<f4").reshape(len(names), -1).astype(float)
    weights = np.exp(-(((own - BANDS[:, None]) / 5) ** 2) / 2)
    known = values > -1e30
    covered = known @ weights.T
    spectra = np.where(known, values, 0) @ weights.T / np.where(covered > 0.1, covered, np.nan)
    last_mineral = max(i for i, name in enumerate(names) if name.startswith("Zunyite"))
    kept = [i for i in range(2, len(names)) if not names[i].startswith("error") and np.all(spectra[i] > 0)]
    return [names[i] for i in kept], spectra[kept], np.array(kept) <= last_mineral


def specimen_of(name: str) -> str:
    """The same for all grain sizes and spectrometers, such as "Alunite HS295" for "Alunite HS295.3B BECKa AREF"."""
    return " ".join(name.split()[:2]).split(".")[0].rstrip("abcdefghBA")


def is_right(found: str, name: str) -> bool:
    return re.split("[ _-]", found)[0] == re.split("[ _-]", name)[0]


def left_out(names: list[str], spectra: Array, is_mineral: NDArray[np.bool_]) -> None:
    sys.path.insert(0, str(BUILD / "python"))
    lowland: Any = import_module("lowland")
    random = np.random.default_rng(0)
    specimens = [specimen_of(name) for name in names]
    folds = {specimen: random.integers(FOLDS) for specimen in sorted(set(specimens))}
    fold_of = np.array([folds[specimen] for specimen in specimens])
    rows = []
    for fold in range(FOLDS):
        rest = np.flatnonzero(fold_of != fold)
        held = {names[i].split()[0] for i in rest}
        asked = [i for i in np.flatnonzero((fold_of == fold) * is_mineral) if names[i].split()[0] in held]
        seen = 0.6 * spectra[asked] + random.normal(0, 0.002, (len(asked), len(BANDS)))
        found = lowland.match(seen, {names[i]: spectra[i] for i in rest}, wavelengths=BANDS)
        by_angle = rest[np.argmax(seen @ spectra[rest].T / np.linalg.norm(spectra[rest], axis=1), axis=1)]
        for i, best, score, nearest in zip(asked, found.materials, found.scores[:, 0], by_angle, strict=True):
            right = [is_right(material, names[i]) for material in best]
            rows.append(
                (names[i].split()[0] in ALTERATION, right[0], any(right), is_right(names[nearest], names[i]), score)
            )
    table = np.array(rows, float)
    print("| Spectra | Number | Best is right | Among the best three | By angle alone |\n|---|--:|--:|--:|--:|")
    for title, some in {
        "All minerals": table,
        "Alteration minerals": table[table[:, 0] == 1],
        "A score of 0.9 or more": table[table[:, 4] >= 0.9],
        "A score under 0.9": table[table[:, 4] < 0.9],
    }.items():
        print(
            f"| {title} | {len(some)} |", " | ".join(f"{100 * share:.0f}%" for share in some[:, 1:4].mean(axis=0)), "|"
        )


def write_scene(spectra: Array, side: int, noise: float, seed: int) -> tuple[Path, NDArray[np.integer]]:
    """A stripe for each spectrum, in light that varies from 40 to 100%."""
    random = np.random.default_rng(seed)
    truth = np.repeat(np.arange(side) * len(spectra) // side, side)
    cube = spectra.astype("<f4")[truth] * random.uniform(0.4, 1, (len(truth), 1)).astype("<f4")
    cube += noise * random.standard_normal(cube.shape, np.float32)
    cube.tofile(path := WORK / "minerals.img")
    path.with_suffix(".hdr").write_text(
        f"ENVI\nlines = {side}\nsamples = {side}\nbands = {len(BANDS)}\ndata type = 4\ninterleave = bip\n"
        f"byte order = 0\nwavelength units = Nanometers\nwavelength = {{{', '.join(map(str, BANDS))}}}\n"
    )
    return path, truth


def run(*words: str | Path) -> float:
    """Returns its processor time."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([PROGRAM, *words, "--force", "--quiet", "--no-figures"], check=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def in_scenes(names: list[str], spectra: Array) -> None:
    print("\n| Noise | Classes | Minerals named | Pixels right | Classes in the map |\n|--:|---|--:|--:|--:|")
    for noise in [0.003, 0.01]:
        results: dict[str, list[tuple[int, float, int]]] = {"Pixel by pixel": [], "`--classes 8`": []}
        for seed in range(SCENES):
            random = np.random.default_rng(seed)
            minerals = random.choice(ALTERATION, 8, replace=False)
            chosen = [random.choice([i for i, name in enumerate(names) if name.split()[0] == one]) for one in minerals]
            scene, truth = write_scene(spectra[chosen], 40, noise, seed)
            run("embed", scene, "--quality", "no", "-o", WORK / "run")
            for title, options in zip(results, [[], ["--classes", "8"]], strict=True):
                run("classify", WORK / "run", "--library", LIBRARY, *options, "-o", WORK / "classes")
                with open(WORK / "classes/classes.csv") as file:
                    key = {int(row["class"]): row["name"] for row in csv.DictReader(file)}
                found = np.array([key.get(number, "") for number in np.load(WORK / "classes/classes.npy")])
                commonest = [Counter(found[truth == k]).most_common(1)[0][0] for k in range(8)]
                right = np.mean(list(map(is_right, found, minerals[truth])))
                results[title].append((sum(map(is_right, commonest, minerals)), float(right), len(key)))
        for title, figures in results.items():
            named, right, classes = np.mean(figures, axis=0)
            print(
                f"| {noise} | {title} | {SCENES * named:.0f} of {8 * SCENES} | {100 * right:.0f}% | {classes:.1f} |",
                flush=True,
            )


def on_a_million(names: list[str], spectra: Array) -> None:
    chosen = [next(i for i, name in enumerate(names) if name.split()[0] == one) for one in ALTERATION]
    scene, _ = write_scene(spectra[chosen], 1000, 0.003, 0)
    mapping = run("embed", scene, "-o", WORK / "run")
    matching = run("classify", WORK / "run", "--library", LIBRARY, "-o", WORK / "classes")
    print(f"\nA million pixels, in seconds of processor time: embed {mapping:.1f}, classify --library {matching:.1f}")


def main() -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    names, spectra, is_mineral = usgs()
    left_out(names, spectra, is_mineral)
    in_scenes(names, spectra)
    on_a_million(names, spectra)


if __name__ == "__main__":
    main()
