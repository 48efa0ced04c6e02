"""Places a whole archive, and writes the result."""

import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

from dask.base import compute
from dask.delayed import delayed

from .. import _core
from .._core import InputError
from .._estimator import Estimator
from .._files import Files, PathLike
from .._report import warn
from .._wording import reworded
from ._chunks import transform
from ._classes import Classes, ClassSource, classified
from ._job import fingerprint, prepare_job, replace_durably
from ._placer import Placer, shipped
from ._scenes import open_scene, scenes_in
from ._scheduler import connected
from ._zarr import write_store

_UNFINISHED = ".unfinished"
_MESSAGES_SHOWN = 10
_SIDE_FILES = (".aux.xml", ".geoloc", ".ground.tif", ".ovr", ".msk")


def _write_places(placer: Placer, scene: Files, file: Path) -> list[str]:
    opened = open_scene(scene, placer.model.schema)
    _core.place_scene(placer.model, opened, str(file), placer.settings, placer.threads)
    return opened.warnings


def _write_classes(job: Path, scene: Files, file: Path) -> list[str]:
    """classes.tif becomes NAME.tif, and confidence.tif becomes NAME.confidence.tif."""
    with tempfile.TemporaryDirectory(dir=file.parent) as scratch:
        _core.classify_files(str(job), scene._paths, scene._options, str(made := Path(scratch, "classes")), 1)
        for kind, name in ("classes.tif", file.name), ("confidence.tif", f"{file.stem}.confidence.tif"):
            for part in made.glob(f"{kind}*"):
                part.replace(file.with_name(name + part.name.removeprefix(kind)))
        return list(json.loads((made / "report.json").read_bytes())["warnings"])


def place_scene(placer: Placer | Path, scene: Files, output: Path) -> tuple[str | None, list[str]]:
    """Returns why it failed, so that one bad scene does not stop a thousand good ones, and its warnings.

    In place of a placer, the job's folder holds a classifier.
    """
    if output.exists():  # Dask runs a task again when the worker that finished it dies
        return None, []
    try:
        with tempfile.TemporaryDirectory(dir=output.parent / _UNFINISHED) as draft:
            file = Path(draft, output.name)
            said = (
                _write_classes(placer, scene, file) if isinstance(placer, Path) else _write_places(placer, scene, file)
            )
            # Side files of an earlier output would describe this one.
            for suffix in _SIDE_FILES:
                output.with_name(output.name + suffix).unlink(missing_ok=True)
            # The raster goes after its own, since it marks the scene as finished.
            for file in sorted(Path(draft).iterdir(), key=lambda each: each.name == output.name):
                replace_durably(file, output.with_name(file.name))
    except (InputError, RuntimeError, OSError) as error:
        return f"{scene._paths[0]}: {reworded(str(error)).removeprefix(scene._paths[0] + ': ')}", []
    return None, said


def _write_scenes(maker: Estimator | Classes, scenes: list[Files], folder: Path, scheduler: Any) -> list[Path]:
    placer = folder if isinstance(maker, Classes) else shipped(maker)
    outputs = prepare_job(folder, maker, scenes)
    pending = {output: scene for output, scene in zip(outputs, scenes, strict=True) if not output.exists()}
    (folder / _UNFINISHED).mkdir(exist_ok=True)
    tasks = [delayed(place_scene)(placer, delayed(scene, traverse=False), output) for output, scene in pending.items()]
    outcomes = compute(*tasks, scheduler=scheduler)
    failures = [failure for failure, _ in outcomes if failure]
    shutil.rmtree(folder / _UNFINISHED, ignore_errors=True)
    warnings = list(dict.fromkeys(each for _, own in outcomes for each in own))
    untold = len(warnings) - _MESSAGES_SHOWN
    warn(warnings[:_MESSAGES_SHOWN] + ([f"The scenes raised {untold} more warnings."] if untold > 0 else []))
    if failures:
        heading = f"{len(failures)} of {len(scenes)} scenes failed. The rest are done, and the same call retries these:"
        raise InputError("\n".join([heading, *failures[:_MESSAGES_SHOWN]]))
    return outputs


def apply(estimator: Estimator | ClassSource, data: Any, output: PathLike, *, scheduler: Any = None) -> list[Path]:
    """Places all of `data`, and returns the paths written.

    In place of a map's estimator, give what `classify` takes to get the classes and their confidence.

    A chunked array goes to a new Zarr store. Scene files go to the folder `output`, one GeoTIFF each, in the order
    given. The same call resumes an interrupted job, and skips the chunks or scenes that are finished.
    """
    scenes = scenes_in(data, getattr(estimator, "nodata", None))
    if "://" in str(output):
        raise InputError("output must be a folder that all workers share; for other stores, use transform and to_zarr")
    target = Path(output).absolute()
    maker = estimator if isinstance(estimator, Estimator) else Classes.of(estimator)
    with connected(scheduler) as place:
        if scenes:
            return _write_scenes(maker, scenes, target, place)
        if isinstance(maker, Classes):
            write_store(classified(maker, data), target, maker.fingerprint, place)
        else:
            placed = transform(maker, data)
            write_store({"embedding" if hasattr(placed, "dims") else "": placed}, target, fingerprint(maker), place)
    return [target]
