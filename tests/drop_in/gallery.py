"""Runs scikit-learn's examples with only their imports changed, and saves their pictures: gallery.py EXAMPLES PICTURES

EXAMPLES is the folder examples/manifold of scikit-learn's source. It needs matplotlib.
"""

import re
import sys
from pathlib import Path

import matplotlib.pyplot as plt


def with_lowland(source: str) -> str:
    source = source.replace("from sklearn.manifold import", "from lowland.manifold import")
    return re.sub(r"^from sklearn import .*\bmanifold\b.*$", r"\g<0>\nfrom lowland import manifold", source, flags=re.M)


def main(examples: Path, pictures: Path) -> None:
    plt.switch_backend("agg")
    pictures.mkdir(parents=True, exist_ok=True)
    for example in sorted(examples.glob("plot_*.py")):
        exec(compile(with_lowland(example.read_text(encoding="utf-8")), example, "exec"), {"__name__": "__main__"})
        for number in plt.get_fignums():
            plt.figure(number).savefig(pictures / f"{example.stem}_{number:02}.png")
        print(f"{example.name} drew {len(plt.get_fignums())} pictures.")
        plt.close("all")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
