"""Looks for small targets with `novelty`, beside the RX detector."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.io import loadmat
from scipy.spatial import KDTree
from sklearn.metrics import roc_auc_score

from bench.datasets import PROGRAM, REAL_DATA, WORK, Array, mixed_scene

# The side of a scene, and the middle band of its target's absorption.
TRIALS = [(1000, 25), (1000, 60), (1000, 125), (1000, 175), (2000, 175)]


def novelty_and_map(scene: NDArray[np.number]) -> tuple[Array, Array]:
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        np.save(path := Path(scratch, "scene.npy"), scene)
        run = Path(scratch, "run")
        subprocess.run([PROGRAM, "embed", path, "-o", run, "--quiet", "--no-figures", "--quality", "no"], check=True)
        return np.load(run / "novelty.npy"), np.load(run / "embedding.npy")


def rx(pixels: NDArray[np.number]) -> Array:
    sample = pixels[:: len(pixels) // 100_000 + 1]
    mean = sample.mean(axis=0, dtype=np.float32)
    whitening = np.linalg.cholesky(np.linalg.inv(np.cov(sample, rowvar=False))).astype(np.float32)
    return np.concatenate([(((part - mean) @ whitening) ** 2).sum(axis=1) for part in np.array_split(pixels, 100)])


def target_line(side: int, band: int) -> str:
    """A patch of 4 × 5 pixels gets an absorption that is 20% deep, and five bands wide at half that depth."""
    scene = np.load(mixed_scene(side))
    target = np.arange(side**2).reshape(side, side)[610:614, 340:345].ravel()
    pixels = scene.reshape(side**2, -1)
    pixels[target] = pixels[target] * (1 - 0.2 * np.exp(-(((np.arange(pixels.shape[1]) - band) / 3) ** 2)))
    novelty, places = novelty_and_map(scene)
    found = [np.isin(np.argsort(scores)[-100:], target).sum() for scores in (novelty, rx(pixels))]
    own = np.isin(KDTree(places).query(places[target], 11)[1][:, 1:], target).mean()
    return f"| {side**2:,} | {band + 1} | {found[0]} | {found[1]} | {own:.0%} |"


def main() -> None:
    print("| Pixels | Band | Novelty | RX | Own neighbours |\n|--:|--:|--:|--:|--:|")
    for side, band in TRIALS:
        print(target_line(side, band), flush=True)
    muufl = loadmat(REAL_DATA / "muufl" / "targets.mat")
    scene, truth = muufl["hsi_sub"], muufl["gtImg_sub"].ravel() > 0
    print("\n| MUUFL | Area under the ROC curve | Ranks of the targets |\n|---|--:|--:|")
    for name, scores in ("Novelty", novelty_and_map(scene)[0]), ("RX", rx(scene.reshape(len(truth), -1))):
        ranks = ", ".join(str(rank + 1) for rank in np.flatnonzero(truth[np.argsort(-scores)]))
        print(f"| {name} | {roc_auc_score(truth, scores):.3f} | {ranks} |")


if __name__ == "__main__":
    main()
