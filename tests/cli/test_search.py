"""`lowland search`."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest


class Search:
    def __init__(self, lowland, *arguments, figures=False):
        self.folder = lowland.new_path("search")
        self.done = lowland("search", "-o", self.folder, *([] if figures else ["--no-figures"]), *arguments)
        self.report = json.loads((self.folder / "report.json").read_text())
        self.minima = self.table("minima.csv")
        self.start, self.guided, self.random = self.report["tables"]["comparison"]["values"]

    def table(self, name):
        return np.genfromtxt(self.folder / name, delimiter=",", names=True, ndmin=1)


def bird(table, count):
    points = np.column_stack([table[f"p{i + 1}"] for i in range(count)])
    x, y = points[:, ::2], points[:, 1::2]
    pairs = np.sin(x) * np.exp((1 - np.cos(y)) ** 2) + np.cos(y) * np.exp((1 - np.sin(x)) ** 2) + (x - y) ** 2
    return (pairs + 106.76453674926476).sum(axis=1)


def awk(body):
    return ["--", "awk", 'BEGIN { OFMT = "%.17g"; a = ARGV[1] + 0; b = ARGV[2] + 0; ' + body + " }"]


def has_ended(process):
    try:
        return ") Z " in Path(f"/proc/{process}/stat").read_text()
    except OSError:
        return True


def wait_for(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never happened")


def test_bird_beside_a_baseline_of_the_same_cost(lowland):
    run = Search(lowland, "bird", "--starts", 30, figures=True)
    assert list(run.report.items())[:2] == [("format", "lowland-search"), ("version", 1)]
    assert np.bincount(run.minima["generation"].astype(int)).tolist() == [30] * 4
    baseline = run.table("baseline.csv")
    for table in run.minima, baseline:
        np.testing.assert_allclose(table["value"], bird(table, 20), atol=1e-9)
    assert run.guided[1] <= run.random[1] < 1.05 * run.guided[1]
    assert run.guided[3] == run.minima["value"][30:].min()
    assert run.random[3] == baseline["value"].min()
    assert run.report["fit"]["best_value"]["value"] == run.minima["value"].min()
    assert "Random starts" in run.done.stdout
    assert (run.folder / "report.html").read_text().count("data:image/png") == 2


def test_gravity_settles_the_masses_but_not_the_radii(lowland):
    minima = Search(lowland, "gravity", "--starts", 30, "--rounds", 1).minima
    fits = minima[minima["value"] < 1e-10]
    assert len(fits) > 30
    position, radius, density = (np.c_[fits[f"{n}1"], fits[f"{n}2"]] for n in ("position", "radius", "density"))
    western = position < 1000
    np.testing.assert_allclose(position[western], 650, rtol=1e-4)
    np.testing.assert_allclose((radius**3 * density)[western], 90**3 * 800, rtol=1e-3)
    assert np.ptp(radius[western]) > 20


@pytest.mark.parametrize("objective", ["bird", "gravity"])
def test_the_same_bytes_at_any_thread_count(lowland, objective):
    one, three = (Search(lowland, objective, "--starts", 8, "--threads", threads).folder for threads in (1, 3))
    for name in "minima.csv", "baseline.csv", "report.json", "report.html":
        assert (one / name).read_bytes() == (three / name).read_bytes()


def test_a_search_goes_on_from_its_folder_as_if_never_stopped(lowland):
    whole, half = (Search(lowland, "gravity", "--starts", 15, "--rounds", rounds) for rounds in (2, 1))
    rest = Search(lowland, "gravity", "--starts", 15, "--rounds", 1, "--from", half.folder)
    np.testing.assert_array_equal(rest.minima, whole.minima)


def test_positions_and_a_rectangle_lead_to_the_minima_that_lie_there(lowland):
    first = Search(lowland, "bird", "--starts", 20, "--rounds", 0)
    x1, x2, value = (first.minima[name] for name in ("x1", "x2", "value"))
    again = Search(lowland, "bird", "--from", first.folder, "--positions", np.c_[x1, x2][:4])
    np.testing.assert_allclose(again.minima["value"][20:], value[:4], atol=1e-3)
    around = f"{x1[7] - 1e-4}:{x1[7] + 1e-4},{x2[7] - 1e-4}:{x2[7] + 1e-4}"
    again = Search(lowland, "bird", "--from", first.folder, "--rectangle", around, "--starts", 3)
    np.testing.assert_allclose(again.minima["value"][20:], [value[7]] * 3, atol=1e-3)


def test_known_minima_are_matched_by_name_and_not_moved(lowland):
    (table := lowland.folder / "known.csv").write_text("depth,x\n1,2\n3,5\n0.5,4\n")
    run = Search(lowland, "--from", table, "--rounds", 0, "--bounds", "x=0:9,depth=0:9", *awk("print 10 * a + b"))
    assert run.minima["value"].tolist() == [21, 53, 40.5]


@pytest.mark.parametrize(
    ("flags", "body"), [([], "print (a - 0.25) ^ 2 + (b + 3) ^ 2"), (["--residuals"], "print a - 0.25, b + 3")]
)
def test_a_program_is_minimised_inside_its_bounds(lowland, flags, body):
    run = Search(lowland, "--bounds", "-1:1,dip=-2:2", "--starts", 2, "--rounds", 0, *flags, *awk(body))
    for name, expected in ("p1", 0.25), ("dip", -2), ("value", 1):
        np.testing.assert_allclose(run.minima[name], [expected] * 2, atol=1e-3)


def test_a_program_gets_its_own_arguments_as_typed(lowland):
    words = ["[1,2]", "", "--force", "$HOME *"]
    script = 'printf "%s\\n" "$@" > seen; echo 1'
    Search(lowland, "--bounds", "0:1", "--starts", 1, "--rounds", 0, "--", "sh", "-c", script, "model", *words)
    assert (lowland.folder / "seen").read_text().splitlines()[:-1] == words


def test_a_failed_hung_or_nan_evaluation_loses_no_other(lowland):
    script = """case $1 in
        1) echo 'no mesh' >&2; exit 3;; 2) sleep 600 & echo $! > sleeper; wait;; 3) echo nan;; 4) kill -9 $$;;
        5) echo done;; 6) ;; *) echo $1;; esac"""
    known = np.arange(1.0, 10)[:, None]
    options = ["--bounds", "0:9", "--from", known, "--rounds", 0, "--timeout", 1]
    run = Search(lowland, *options, "--", "sh", "-c", script, "model")
    assert run.minima["value"].tolist() == [7, 8, 9]
    assert "6 of 9 evaluations failed" in run.done.stderr
    assert "status 3: no mesh" in run.done.stderr
    wait_for(lambda: has_ended(int((lowland.folder / "sleeper").read_text())))


def test_an_interrupt_ends_the_program_and_writes_nothing(lowland):
    script = "echo $$ > id.part; mv id.part id; exec sleep 600"
    words = [lowland.program, "search", "-o", "out", "--bounds", "0:1", "--starts", "1", "--", "sh", "-c", script]
    with subprocess.Popen(words, cwd=lowland.folder) as search:
        wait_for((lowland.folder / "id").exists)
        search.send_signal(signal.SIGINT)
    assert search.returncode == 130
    assert os.listdir(lowland.folder) == ["id"]
    assert has_ended(int((lowland.folder / "id").read_text()))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--bounds", "0:1", "--"], "name an objective"),
        (["./model"], "needs --bounds"),
        (["bird", "--parameters", 3], "even number"),
        (["bird", "--rectangle", "0:1"], "one of x2"),
        (["bird", "--positions", np.ones((4, 3))], "no column x1"),
        (["bird", "--parameters", 2, "--from", np.array([[0, 1.0], [9, 0]])], "minimum 2 has p1 = 9"),
        (["--bounds", "1:0", "echo"], "the lower first"),
        (["--bounds", "0:1,", "echo"], "must be ranges"),
        (["--bounds", "value=0:1", "echo"], "cannot be called"),
        (["--bounds", "0:1", "./absent"], "cannot run ./absent"),
        (["--bounds", "0:1,0:1", "--starts", 2, "echo"], "add --residuals"),
    ],
)
def test_refusals(lowland, arguments, message):
    assert message in lowland.refusal("search", "-o", "out", *arguments)
