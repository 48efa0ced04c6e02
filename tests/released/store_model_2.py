"""Stored the examples of version 2 of the model file. Like those of a release, they are never stored again."""

import conftest  # noqa: F401  (it finds the build)
import lowland
import numpy as np
from release import STORED
from store_release import sheet


def main() -> None:
    folder = STORED.with_name("model-2")
    folder.mkdir()
    small, large = sheet(340, 24), np.round(sheet(10040, 128) / (1 + np.arange(128) % 5) * 1.4)
    examples = {
        "prepared": (lowland.TSNE(prepare="brightness,mnf:6", tie=0.02), small),
        "large-approximate": (lowland.TSNE(prepare="pca:8", fit_rows=9400, search="approximate"), large),
    }
    for name, (model, rows) in examples.items():
        model.fit(rows[40:]).save(folder / f"{name}.lowland")
        np.savez_compressed(folder / f"{name}.npz", new=rows[:40], placed=model.transform(rows[:40]))


if __name__ == "__main__":
    main()
