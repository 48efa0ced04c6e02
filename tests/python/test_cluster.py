"""lowland.cluster on threads, and on worker processes on the loopback interface."""

import functools
import json
import os
import shutil
import signal
import subprocess

import dask.array as da
import lowland
import lowland.cluster
import numpy as np
import pytest
import xarray as xr
import zarr
from distributed import Client, LocalCluster
from numpy.testing import assert_array_equal

CUBE = np.random.default_rng(0).random((48, 40, 6), np.float32)
CUBE[:5] = np.nan


@pytest.fixture(scope="module")
def client():
    how = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "scheduler_port": 0}
    with (
        LocalCluster(**how, dashboard_address="127.0.0.1:0", silence_logs=100) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def isomap():
    return lowland.Isomap(n_neighbors=10, fit_rows=400, quality=False)


def model_bytes(estimator, folder):
    estimator.save(folder / "model")
    return (folder / "model").read_bytes()


def dying_once(function, marker):
    """`function`, except that its first call kills the worker that runs it."""

    def call(*arguments):
        try:
            marker.touch(exist_ok=False)
        except FileExistsError:
            return function(*arguments)
        os.kill(os.getpid(), signal.SIGKILL)

    return call


def test_the_sample_is_fair_to_rows_that_have_data():
    rows = np.column_stack([np.arange(100_000.0), np.zeros(100_000)])
    rows[30_000:][np.arange(70_000) % 7 > 0] = np.nan  # 30,000 rows with data, then 10,000 among gaps
    data = da.from_array(rows, chunks=((1000, 29_000, 0, 70_000), 1))
    with pytest.warns(lowland.MapWarning):
        fitted = lowland.cluster.fit(lowland.PCA(1, fit_rows=4000, quality=False), data)
    drawn = fitted.inverse_transform(fitted.embedding_)[:, 0].round()
    assert len(set(drawn)) == 4000
    counts, expected = np.histogram(drawn, [0, 1000, 30_000, 100_000])[0], np.array([100, 2900, 1000])
    assert np.all(np.abs(counts - expected) < 4 * np.sqrt(expected))


def test_a_cluster_gives_the_bytes_of_one_process(client, tmp_path):
    alone = lowland.cluster.fit(isomap(), CUBE, scheduler="synchronous")
    data = da.from_array(CUBE, chunks=(7, (25, 15), 4))
    together = lowland.cluster.fit(isomap(), data, scheduler=client.scheduler.address)
    assert model_bytes(together, tmp_path) == model_bytes(alone, tmp_path)
    for name, scheduler in ("threads", "threads"), ("cluster", client.scheduler.address):
        lowland.cluster.apply(together, data, tmp_path / name, scheduler=scheduler)
        assert da.from_zarr(str(tmp_path / name)).compute().tobytes() == alone.transform(CUBE).tobytes()


def test_each_worker_gets_the_model_once(client):
    placed = lowland.cluster.transform(lowland.cluster.fit(isomap(), CUBE), da.from_array(CUBE, chunks=(4, 10, 6)))

    def count_unpacking(dask_worker):
        from lowland.cluster._placer import Placer

        dask_worker.unpacked = []
        Placer.__setstate__ = lambda self, state: (vars(self).update(state), dask_worker.unpacked.append(1))

    client.run(count_unpacking)
    placed.compute(scheduler=client)
    assert sorted(client.run(lambda dask_worker: len(dask_worker.unpacked)).values()) in ([1, 1], [0, 1])


def test_a_worker_killed_midway_does_not_change_an_array(client, tmp_path):
    fitted = lowland.cluster.fit(isomap(), CUBE)
    die = dying_once(np.copy, tmp_path / "killed")
    data = da.from_array(CUBE, chunks=(4, 20, 6))
    data = data.map_blocks(lambda chunk, block_id: die(chunk) if block_id == (6, 0, 0) else chunk, meta=CUBE[:0])
    lowland.cluster.apply(fitted, data, tmp_path / "map.zarr", scheduler=client)
    assert (tmp_path / "killed").exists()
    assert da.from_zarr(str(tmp_path / "map.zarr")).compute().tobytes() == fitted.transform(CUBE).tobytes()


def test_a_worker_killed_while_writing_does_not_change_an_archive(client, scenes, program, tmp_path):
    client.wait_for_workers(2)
    fitted = lowland.cluster.fit(isomap(), scenes, scheduler=client)
    assert model_bytes(fitted, tmp_path) == model_bytes(lowland.cluster.fit(isomap(), reversed(scenes)), tmp_path)
    die = dying_once(lambda: None, tmp_path / "killed")

    def die_with_half_a_file():
        place = lowland._core.place_scene

        def place_and_die(model, scene, file, *rest):
            if file.endswith("scene3.tif"):
                with open(file, "w") as half:
                    half.write("II*")
                die()
                os.remove(file)
            place(model, scene, file, *rest)

        lowland._core.place_scene = place_and_die

    client.run(die_with_half_a_file)
    outputs = lowland.cluster.apply(fitted, scenes, tmp_path / "maps", scheduler=client.scheduler.address)
    assert (tmp_path / "killed").exists()
    assert set(os.listdir(tmp_path / "maps")) == {"job.json", "model.lowland", *(scene.name for scene in scenes)}
    for scene, output in zip(scenes, outputs, strict=True):
        program("apply", tmp_path / "maps/model.lowland", scene, "--no-figures", "--force", "-o", tmp_path / "alone")
        assert output.read_bytes() == (tmp_path / "alone/embedding.tif").read_bytes()
    before, after = (json.loads(subprocess.check_output(["gdalinfo", "-json", path])) for path in (scene, output))
    assert (after["geoTransform"], after["coordinateSystem"]) == (before["geoTransform"], before["coordinateSystem"])


def test_an_interrupted_job_resumes(scenes, tmp_path, monkeypatch):
    fitted = lowland.cluster.fit(isomap(), scenes)
    place, placed = lowland._core.place_scene, []

    def place_until_interrupted(model, scene, file, *rest):
        placed.append(os.path.basename(file))
        place(model, scene, file, *rest)
        if len(placed) == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(lowland._core, "place_scene", place_until_interrupted)
    with pytest.raises(KeyboardInterrupt):
        lowland.cluster.apply(fitted, scenes, tmp_path, scheduler="synchronous")
    outputs = lowland.cluster.apply(lowland.load(tmp_path), scenes, tmp_path, scheduler="synchronous")
    assert sorted(placed) == sorted([placed[2], *(scene.name for scene in scenes)])
    assert_array_equal(lowland.read(outputs[5]), fitted.transform(scenes[5]))
    with pytest.raises(ValueError, match="begun with another model"):
        lowland.cluster.apply(lowland.cluster.fit(isomap().set_params(random_state=1), scenes), scenes, tmp_path)


def test_bad_changed_and_like_named_scenes(scenes, tmp_path):
    fitted = lowland.cluster.fit(isomap(), scenes[:2])
    first, second = tmp_path / "a/scene.tif", tmp_path / "b/scene.tif"
    for path in first, second:
        path.parent.mkdir()
    shutil.copy(scenes[0], first)
    second.write_text("cut short")
    with pytest.raises(ValueError, match=r"1 of 2 scenes failed.*\n.*b/scene.tif"):
        lowland.cluster.apply(fitted, [second, first], tmp_path / "maps")
    assert (tmp_path / "maps/scene-2.tif").exists()
    shutil.copy(scenes[1], second)
    shutil.copy(scenes[2], first)
    outputs = lowland.cluster.apply(fitted, [first, second], tmp_path / "maps")
    assert [np.asarray(lowland.read(output)).shape for output in outputs] == [(32, 40, 2), (31, 40, 2)]
    with pytest.raises(ValueError, match="holds files"):
        lowland.cluster.apply(fitted, [first], first.parent)


def test_scenes_must_have_the_same_bands(scenes, program, tmp_path):
    program("sample", "scene", "--height", 20, "--width", 20, "--bands", 9, "-o", tmp_path / "other.tif")
    with pytest.raises(ValueError, match="other.tif.*9 bands"):
        lowland.cluster.fit(isomap(), [scenes[0], tmp_path / "other.tif"])


def test_a_stack_of_cubes_stays_lazy_and_keeps_its_coordinates(tmp_path):
    values = CUBE.reshape(2, 24, 40, 6)
    cube = (
        xr.DataArray(values, {"x": np.arange(40) * 30.0}, ("time", "y", "x", "band")).transpose("band", ...).chunk(16)
    )
    fitted = lowland.cluster.fit(lowland.MafeBR(fit_rows=300, max_iter=20, quality=False), cube)
    assert isinstance(lowland.cluster.transform(fitted, cube).data, da.Array)
    lowland.cluster.apply(fitted, cube, tmp_path / "map.zarr")
    stored = xr.open_zarr(tmp_path / "map.zarr", consolidated=False).embedding
    assert stored.dims == ("time", "y", "x", "component") and stored.x.equals(cube.x)
    assert_array_equal(stored[1], fitted.transform(values[1]))
    with pytest.raises(ValueError, match="spatial kernel"):
        lowland.cluster.transform(fitted.fit(CUBE), cube)


def test_a_store_that_is_written_without_xarrays_help_opens_in_xarray(tmp_path, monkeypatch):
    """This is the way with Zarr 2, which is imitated here through Zarr 3."""
    coordinates = {"x": np.arange(40) * 30.0, "day": np.datetime64("2020-01-01"), "crs": ((), 0, {"epsg": np.int32(7)})}
    cube = xr.DataArray(CUBE, coordinates, ("y", "x", "band")).chunk({"y": (20, 8, 20)})
    fitted = lowland.PCA().fit(CUBE)
    with monkeypatch.context() as zarr_2:
        zarr_2.setattr(zarr, "__version__", "2.18.0")
        zarr_2.setattr(zarr, "open_group", functools.partial(zarr.open_group, zarr_format=2))
        zarr_2.delattr(xr.Dataset, "to_zarr")
        lowland.cluster.apply(fitted, cube, tmp_path / "map.zarr")
    xr.testing.assert_identical(
        xr.open_zarr(tmp_path / "map.zarr", consolidated=False).embedding,
        lowland.cluster.transform(fitted, cube).rename("embedding"),
    )


@pytest.mark.parametrize("labelled", [False, True])
def test_an_interrupted_store_resumes(labelled, tmp_path):
    fitted, store, read = lowland.PCA().fit(CUBE), tmp_path / "map.zarr", []

    def data(values=CUBE, most=100):
        def watch(chunk, block_id):
            if len(read) == most:
                raise KeyboardInterrupt
            read.append(block_id)
            return chunk

        array = da.from_array(values, chunks=(4, 40, 6)).map_blocks(watch, meta=CUBE[:0])
        return xr.DataArray(array, dims=("y", "x", "band")) if labelled else array

    with pytest.raises(KeyboardInterrupt):
        lowland.cluster.apply(fitted, data(most=8), store, scheduler="synchronous")
    wrong = [
        (lowland.PCA().fit(-CUBE), CUBE, "another model"),
        (fitted, 2 * CUBE, "other data"),
        (fitted, CUBE[4:], "shape"),
    ]
    for estimator, values, cause in wrong:
        with pytest.raises(lowland.InputError, match=cause):
            lowland.cluster.apply(estimator, data(values), store, scheduler="synchronous")
    read.clear()
    lowland.cluster.apply(fitted, data(), store, scheduler="synchronous")
    assert len(read) == 12 - 8 + 2  # two finished chunks show that the data is the same
    stored = xr.open_zarr(store, consolidated=False).embedding if labelled else da.from_zarr(str(store))
    assert_array_equal(stored, fitted.embedding_)
    with pytest.raises(lowland.InputError, match="no unfinished job"):
        lowland.cluster.apply(fitted, data(), store)


def test_a_few_labels_all_reach_the_fit_however_they_are_chunked(tmp_path):
    labels = np.zeros(CUBE.shape[:2], np.uint8)
    labels[10:40:3, 5], labels[10:40:3, 30] = 3, 7
    cube = CUBE + 2 * (labels == 7)[..., None] * np.float32([0, 0, 0, 0, 1, 0])

    def fitted(chunks):
        lfda = lowland.LFDA(1, fit_rows=100, label_share=1, quality=False)
        return lowland.cluster.fit(lfda, da.from_array(cube, chunks), labels=da.from_array(labels, chunks))

    assert "20 of them were chosen for their labels" in fitted(7).report_["notes"][0]
    assert model_bytes(fitted(7), tmp_path) == model_bytes(fitted(30), tmp_path)
    places = fitted(30).transform(cube)[..., 0]
    assert abs(places[labels == 7].mean() - places[labels == 3].mean()) > 4 * places[labels == 3].std()
    with pytest.raises(lowland.InputError, match="needs labels"):
        lowland.cluster.fit(lowland.LFDA(), cube)


def test_scenes_bring_their_own_labels(scenes):
    labelled = [lowland.read(scene, labels=scene.with_name(f"{scene.stem}_labels.tif")) for scene in scenes[:2]]
    scored, plain = (lowland.cluster.fit(lowland.PCA(fit_rows=2000), each) for each in ([*labelled, scenes[2]], scenes))
    assert "100 of them were chosen" in scored.report_["notes"][0]
    assert scored.report_["tables"] and not plain.report_["tables"]


@pytest.mark.filterwarnings("ignore::lowland.MapWarning")
@pytest.mark.parametrize("learnt", [False, True])
def test_the_workers_give_the_classes_of_one_process(learnt, client, scenes, program, tmp_path):
    labels = scenes[0].with_name(f"{scenes[0].stem}_labels.tif") if learnt else None
    run = lowland.embed(scenes[0], tmp_path / "run", method="pca", prepare="mnf:5,smooth", classes=None, figures=False)
    run.classify(labels, smooth=True)
    cube = xr.DataArray(np.asarray(lowland.read(scenes[0])), dims=("y", "x", "band")).chunk(12)
    lowland.cluster.apply(run, cube, tmp_path / "classes.zarr", scheduler=client)
    stored = xr.open_zarr(tmp_path / "classes.zarr", consolidated=False)
    assert_array_equal(stored.classes, run.classes)
    assert_array_equal(stored.confidence, run.confidence)
    assert_array_equal(lowland.cluster.classify(lowland.load(run.folder / "classes"), cube.data)[0], run.classes)
    lowland.cluster.apply(run, cube.data, tmp_path / "plain.zarr")
    assert_array_equal(zarr.open(tmp_path / "plain.zarr")["classes"], run.classes)

    lowland.cluster.apply(run, scenes[1:3], tmp_path / "archive", scheduler=client)
    lowland.cluster.apply(tmp_path / "archive", scenes[1:3], tmp_path / "archive")  # it resumes from its own files
    program("apply", tmp_path / "run/classes", scenes[2], "--no-figures", "-o", tmp_path / "alone")
    for ours, alone in ("tif", "classes.tif"), ("tif.aux.xml", "classes.tif.aux.xml"), ("confidence.tif",) * 2:
        assert (tmp_path / f"archive/scene2.{ours}").read_bytes() == (tmp_path / "alone" / alone).read_bytes()
    with pytest.raises(lowland.InputError, match="another map or other classes"):
        lowland.cluster.apply(run.estimator, scenes[1:3], tmp_path / "archive")
