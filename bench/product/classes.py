"""Scores `lowland classify` on labelled data beside scikit-learn, and times it beside `embed`."""

import json
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.io import loadmat
from sklearn.cluster import HDBSCAN, KMeans
from sklearn.datasets import load_digits
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import adjusted_rand_score, cohen_kappa_score, normalized_mutual_info_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from bench.datasets import PINES, PROGRAM, REAL_DATA, SALINAS, THREADS, WORK, labels_of, mixed_scene
from bench.product.default_map import enmap_mosaic

DRAWS, SEEDS = 10, 3
Values = NDArray[Any]


def lowland(*words: object) -> None:
    plain = ["--force", "--quiet", "--threads", THREADS]
    subprocess.run([PROGRAM, *map(str, [*words, *plain])], check=True, stderr=subprocess.DEVNULL)


def classes_of(run: Path, *options: object) -> Values:
    lowland("classify", run, "-o", WORK / "classes", "--no-figures", *options)
    return np.asarray(np.load(WORK / "classes/classes.npy"))


def mosaic(folder: str) -> Values:
    options = ["-q", "-of", "ENVI", "-ot", "Float32", "-co", "INTERLEAVE=BIP"]
    subprocess.run(["gdal_translate", *options, enmap_mosaic(folder), WORK / "mosaic"], check=True)
    cube = np.fromfile(WORK / "mosaic", np.float32).reshape(96, 96, -1)
    return np.asarray(cube[..., np.ptp(cube, axis=(0, 1)) > 0])


def labelled_data() -> Iterator[tuple[str, Values, Values]]:
    """Each has its values, and its classes with 0 for none."""
    yield "Indian Pines, 16-bit", np.load(PINES / "Indian_pines_corrected.npy"), np.load(PINES / "Indian_pines_gt.npy")
    yield "The EnMAP mosaic", mosaic("images"), mosaic("labels").astype(int)
    truth = loadmat(SALINAS.with_name("SalinasA_gt.mat"))["salinasA_gt"]
    yield "Salinas-A", loadmat(SALINAS)["salinasA_corrected"], truth
    table = loadmat(REAL_DATA / "ksc/testKSC1.mat")["testKSC1"]
    yield "KSC", table[:, :-1], table[:, -1].astype(int) + 1
    digits, numbers = load_digits(return_X_y=True)
    yield "scikit-learn's digits", digits, numbers + 1


def ten_of_each(truth: Values, seed: int) -> Values:
    """Writes them to labels.npy, and returns their rows."""
    random = np.random.default_rng(seed)
    known = np.concatenate(
        [random.permutation(np.flatnonzero(truth == one))[:10] for one in np.unique(truth[truth > 0])]
    )
    labels = np.full(len(truth), np.nan, np.float32)
    labels[known] = truth[known]
    np.save(WORK / "labels.npy", labels)
    return known


def label_cells(run: Path, rows: Values, truth: Values) -> list[str]:
    kappas, estimates = [], []
    for seed in range(DRAWS):
        known = ten_of_each(truth, seed)
        tested = np.setdiff1d(np.flatnonzero(truth), known)
        found = [classes_of(run, "--labels", WORK / "labels.npy", "--smooth", how)[tested] for how in ("no", "auto")]
        estimates.append(json.loads((WORK / "classes/report.json").read_text())["quality"]["kappa"]["value"])
        peers = RandomForestClassifier(random_state=0), make_pipeline(StandardScaler(), SVC(C=100))
        found += [peer.fit(rows[known], truth[known]).predict(rows[tested]) for peer in peers]
        kappas.append([100 * cohen_kappa_score(truth[tested], classes) for classes in found])
    alone, default, forest, machine = np.transpose(kappas)
    others = (np.mean(values) for values in (estimates, alone, forest, machine))
    return [f"{default.mean():.1f}", f"{default.min():.1f} to {default.max():.1f}", *(f"{mean:.1f}" for mean in others)]


def group_lines(run: Path, rows: Values, truth: Values) -> Iterator[list[str]]:
    def score(groups: list[Values]) -> str:
        return f"{np.mean([normalized_mutual_info_score(truth[truth > 0], one[truth > 0]) for one in groups]):.3f}"

    for count in sorted({len(np.unique(truth[truth > 0])), 16}):
        cells = [
            score([classes_of(run, "--classes", count, "--method", method, "--seed", seed) for seed in range(SEEDS)])
            for method in ("linked", "spectral", "kmeans")
        ]
        cells.append(score([classes_of(run, "--classes", count, "--method", "hdbscan")]))
        yield [str(count), *cells, score([KMeans(count, random_state=seed).fit_predict(rows) for seed in range(SEEDS)])]
    found = [classes_of(run, "--method", method) for method in ("linked", "spectral", "kmeans", "hdbscan")]
    yield ["`auto`", *(f"{score([groups])} ({groups.max()})" for groups in found), ""]


def agreement(rows: Values) -> str:
    """Of HDBSCAN on the rows' ten leading principal components."""
    centred = rows - rows.mean(axis=0)
    np.save(WORK / "rows.npy", leading := centred @ np.linalg.eigh(centred.T @ centred)[1][:, :-11:-1])
    lowland("embed", WORK / "rows.npy", "-o", WORK / "run", "-m", "pca", "--quality", "no", "--no-figures")
    ours = classes_of(WORK / "run", "--method", "hdbscan", "--min-size", 25, "--neighbors", 10)
    theirs = HDBSCAN(25, 10, copy=True).fit(leading).labels_
    return f"{ours.max()} | {theirs.max() + 1} | {adjusted_rand_score(theirs, ours):.4f}"


def times(quick: bool) -> str:
    scene = mixed_scene(224 if quick else 1000)
    ten_of_each(np.load(labels_of(scene)).ravel(), 0)
    run, classes = WORK / "run", WORK / "classes"
    commands = {
        "`embed`": ["embed", scene, "-o", run],
        "`classify`": ["classify", run, "-o", classes],
        "`classify` with all labels": ["classify", run, "-o", classes, "--labels", labels_of(scene)],
        "`classify` with ten labels a class": ["classify", run, "-o", classes, "--labels", WORK / "labels.npy"],
        "`apply` with that folder": ["apply", classes, scene, "-o", WORK / "applied"],
    }
    lines = ["| Command, with its report | Seconds |", "|---|--:|"]
    for name, words in commands.items():
        start = time.perf_counter()
        lowland(*words)
        lines.append(f"| {name} | {time.perf_counter() - start:.1f} |")
    return "\n".join(lines) + "\n"


def main() -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    labels = [
        "| Data | Default | Its range | The report's estimate | `--smooth no` | Random forest | SVM |",
        "|---|" + "--:|" * 6,
    ]
    groups = [
        "| Data | Groups | `linked` | `spectral` | `kmeans` | `hdbscan` | k-means on the bands |",
        "|---|" + "--:|" * 6,
    ]
    agreements = ["| Data | Lowland's groups | scikit-learn's | Adjusted Rand index |", "|---|" + "--:|" * 3]
    for name, values, classes in labelled_data():
        rows, truth = values.reshape(-1, values.shape[-1]).astype(float), classes.ravel()
        np.save(WORK / "values.npy", values)
        lowland("embed", WORK / "values.npy", "-o", WORK / "run", "--quality", "no", "--no-figures")
        labels.append(f"| {' | '.join([name, *label_cells(WORK / 'run', rows, truth)])} |")
        for number, cells in enumerate(group_lines(WORK / "run", rows, truth)):
            groups.append(f"| {' | '.join(['' if number else name, *cells])} |")
        agreements.append(f"| {name} | {agreement(rows)} |")
    print("\n\n".join("\n".join(table) for table in (labels, groups, agreements)))


if __name__ == "__main__":
    main()
