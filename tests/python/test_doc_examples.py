"""Runs the examples of each page, in order, in a folder of its own.

Every python block is run, and every line that starts with `lowland` in an sh block or an indented one, unless it has a
placeholder such as RUN. A comment "<!-- not run: why -->" exempts the block after it.
"""

import re
import shlex
import shutil
import signal
import subprocess
import textwrap
from pathlib import Path

import lowland
import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(
    r"(?P<skipped><!-- not run[^\n]*-->\n+)?"
    r"(?:^(?P<margin> *)```(?P<language>\w*)\n(?P<fenced>.*?)^(?P=margin)```$"
    r"|(?<=\n\n)(?P<indented>(?:    [^\n]*\n)+))",
    re.MULTILINE | re.DOTALL,
)
SMALL_SCENE = "scene --height 20 --width 20 --bands 20 -o scene.tif"
# The files that a page may take for the reader's own: the sample to make, and the file of it to copy.
STAND_INS = {
    "scene.tif": (SMALL_SCENE, "scene.tif"),
    "classes.tif": (SMALL_SCENE, "scene_labels.tif"),
    "Indian_pines_corrected.npy": (SMALL_SCENE, "scene.tif"),
    "Indian_pines_gt.npy": (SMALL_SCENE, "scene_labels.tif"),
    "next.tif": (SMALL_SCENE.replace("-o", "--seed 1 -o"), "scene.tif"),
    "assays.csv": ("hypersphere --rows 200 --dims 8 -o assays.csv", "assays.csv"),
    "images": ("gravity -o images", "images"),
}


def examples_of(page):
    """Each is ("python", code) or ("lowland", words)."""
    for block in BLOCK.finditer(page.read_text()):
        code = textwrap.dedent(block["fenced"] or block["indented"] or "")
        if block["skipped"]:
            continue
        if block["language"] == "python":
            yield "python", code
        elif block["language"] in (None, "", "sh", "bash"):
            for line in re.findall(r"^(?:build/bin/)?lowland (.*)", code.replace("\\\n", " "), re.MULTILINE):
                words = shlex.split(line, comments=True)
                if not any(re.fullmatch(r"\[.*|[A-Z]*\.\.\.|RUN|NAME|PATH|DIR", word) for word in words):
                    yield "lowland", words


PAGES = [page for page in [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/**/*.md"))] if any(examples_of(page))]


def provide(names, program, scratch):
    for name in STAND_INS.keys() & names:
        sample, made = STAND_INS[name]
        if not Path(name).exists():
            *words, output = sample.split()
            program("sample", *words, scratch / name / output)
            if name.endswith(".npy"):
                np.save(name, np.asarray(lowland.read(scratch / name / made)))
            else:
                shutil.move(scratch / name / made, name)


def start_and_stop_explorer(words):
    command = ["lowland", *words, *([] if "--no-browser" in words else ["--no-browser"])]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert any("http://" in line for line in server.stdout)
        finally:
            server.send_signal(signal.SIGINT)


@pytest.mark.filterwarnings("ignore::lowland.MapWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_examples_run(page, program, tmp_path, tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("webbrowser.open", lambda url: True)
    scratch, namespace = tmp_path_factory.mktemp("stand-ins"), {}
    for kind, example in examples_of(page):
        if kind == "python":
            provide(re.findall(r'(?<!kind=)"([\w.]+)"', example), program, scratch)
            exec(compile(example, page.name, "exec"), namespace)
        elif example[0] == "explore":
            start_and_stop_explorer(example)
        else:
            read = [word for before, word in zip(example, example[1:], strict=False) if before not in ("-o", "--as")]
            provide([] if example[0] == "sample" else read, program, scratch)
            program(*example)


def test_examples_are_told_from_other_blocks(tmp_path):
    (page := tmp_path / "page.md").write_text(
        "Text\n\n    lowland embed INPUT... -o RUN\n    lowland methods  # all\n\n"
        "```sh\nmake\nlowland score \\\n  run\n```\n\n<!-- not run: why -->\n```python\na\n```\n\n```python\nb\n```\n"
    )
    assert list(examples_of(page)) == [("lowland", ["methods"]), ("lowland", ["score", "run"]), ("python", "b\n")]
    assert {"python.md", "clusters.md", "choosing.md"} <= {page.name for page in PAGES}
