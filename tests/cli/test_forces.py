"""The files that the force methods add to a run."""

from typing import Any

import numpy as np


def test_trace_keeps_each_input_row_from_start_to_end(lowland: Any) -> None:
    rows = np.random.default_rng(0).normal(size=(60, 4))
    rows[7] = rows[3]
    rows[9] = np.nan
    run = lowland.embed(rows, "--method", "spherical-sne", "--trace", "--iterations", 100, figures=True)
    paths = np.load(run.folder / "trace.npy").reshape(60, 51, 3)
    np.testing.assert_array_equal(paths[:, -1], run.coordinates)
    assert np.nanmax(np.abs(paths[:, 0] - paths[:, -1])) > 0.1
    page = (run.folder / "report.html").read_text()
    assert "Trajectories" in page and "Cost during the fit" in page
