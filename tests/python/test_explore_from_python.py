import socket
import sys
import types
import urllib.parse
import urllib.request

import lowland
import numpy as np
import pytest
import xarray as xr


def page_of(explorer):
    return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(explorer.url).read()


@pytest.mark.parametrize("kind", ["table", "scene", "images"])
def test_an_estimator_is_explored_with_its_array(kind, tmp_path):
    values = np.random.default_rng(0).random((20, 30) if kind == "table" else (20, 6, 5))
    fitted = lowland.PCA(kind=kind).fit(values)
    with lowland.explore(fitted, values, folder=tmp_path / "run", browser=False) as explorer:
        assert b"<html" in page_of(explorer)
    address = urllib.parse.urlparse(explorer.url)
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection((address.hostname, address.port))
    with lowland.explore(tmp_path / "run", browser=False) as again:
        assert b"<html" in page_of(again)
    with pytest.raises(lowland.InputError, match="does not hold the values that were mapped"):
        lowland.explore(fitted, values + 1, browser=False)


def test_the_folder_holds_the_files_that_the_program_writes(scenes, program, tmp_path):
    program("embed", scenes[0], "--method=pca", "--no-figures", "-o", tmp_path / "program")
    fitted = lowland.PCA().fit(scenes[0])
    lowland.explore(fitted, scenes[0], folder=tmp_path / "python", browser=False).close()
    for name in "embedding.npy", "embedding.tif", "diagnostics.tif":
        assert (tmp_path / "python" / name).read_bytes() == (tmp_path / "program" / name).read_bytes()
    with pytest.raises(lowland.InputError, match="does not hold the values that were mapped"):
        lowland.explore(fitted, scenes[1], browser=False)


def test_what_is_no_run_is_refused(tmp_path):
    with pytest.raises(lowland.InputError, match="is not a run"):
        lowland.explore(tmp_path, browser=False)


def test_the_selection_of_the_page_is_a_mask_on_the_input():
    values = np.random.default_rng(0).random((5, 7, 9))
    cube = xr.DataArray(values, {"x": np.arange(9.0)}, ("band", "y", "x"))
    with lowland.explore(lowland.PCA().fit(cube), cube, browser=False) as explorer:
        assert explorer.selection.shape == (7, 9) and not explorer.selection.any()
        # As the page does: rows 1 and 62.
        request = urllib.request.Request(explorer.url + "api/selection", bytes([2, 0, 0, 0, 0, 0, 0, 64]))
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request).close()
        assert np.argwhere(explorer.selection.values).tolist() == [[0, 1], [6, 8]]
        explorer.selection = (cube[0] > 0.5).T
        assert explorer.selection.equals(cube[0] > 0.5)
        with pytest.raises(lowland.InputError, match="shape"):
            explorer.selection = [1, 2]
    with pytest.raises(RuntimeError, match="closed"):
        print(explorer.selection)


def test_a_notebook_shows_the_page_once_in_the_cell(monkeypatch):
    shown, shell = [], types.SimpleNamespace(kernel=None, execution_count=1)
    display = types.SimpleNamespace(display=lambda forms, raw: shown.append(forms["text/html"]))
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell, display=display))
    monkeypatch.setattr("webbrowser.open", lambda url: pytest.fail("a tab was opened"))
    values = np.random.default_rng(0).random((30, 4))
    with lowland.explore(lowland.embed(values, classes=None, figures=False)) as explorer:
        explorer._ipython_display_()
        assert len(shown) == 1 and f'<iframe src="{explorer.url}"' in shown[0]
        assert explorer.selection.shape == (30,)
        shell.execution_count = 2
        explorer._ipython_display_()
        assert len(shown) == 2
