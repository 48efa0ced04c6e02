"""The folder of an archive job, and its record job.json, which lets the job resume."""

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._core import InputError
from .._estimator import Estimator
from .._files import Files
from ._classes import Classes

_FORMAT, _VERSION = "lowland-archive", 1


def replace_durably(written: Path, target: Path) -> None:
    """After a crash or a power cut, `target` is whole or is not there."""
    with written.open("rb") as file:
        os.fsync(file.fileno())
    written.replace(target)


def _digest(text: str | bytes, arrays: Mapping[str, NDArray[Any]], estimator: Estimator) -> str:
    digest = hashlib.sha256(json.dumps([json.loads(text), estimator._placing_settings()], sort_keys=True).encode())
    for name in sorted(arrays):
        digest.update(arrays[name].data)
    return digest.hexdigest()


def fingerprint(estimator: Estimator) -> str:
    return _digest(*estimator._model.__getstate__(), estimator)


def _fingerprint_as_stored(estimator: Estimator, file: Path) -> str | None:
    """What the release that wrote `file` recorded, in its own format. None unless that is the estimator's model."""
    if not file.exists() or _digest(*_core.load(str(file)).__getstate__(), estimator) != fingerprint(estimator):
        return None
    with np.load(file) as stored:
        return _digest(stored["model.json"], {name: stored[name] for name in stored if name != "model.json"}, estimator)


def _read_record(file: Path, maker: Estimator | Classes) -> dict[str, Any]:
    model = maker.fingerprint if isinstance(maker, Classes) else fingerprint(maker)
    model_file = file.with_name("model.lowland")
    if not file.exists():
        if file.parent.is_dir() and any(not each.name.startswith(".") for each in file.parent.iterdir()):
            raise InputError(f"{file.parent} holds files and is not the folder of an archive job; name a new one")
        return {"format": _FORMAT, "version": _VERSION, "model": model, "scenes": {}}
    try:
        record: dict[str, Any] = json.loads(file.read_bytes())
        known = (record["format"], record["version"]) == (_FORMAT, _VERSION) and isinstance(record["scenes"], dict)
        begun_with = str(record["model"])
    except (ValueError, KeyError, TypeError):
        known = False
    if not known:
        raise InputError(f"{file} is damaged or from a newer Lowland; name a new folder")
    if begun_with != model and (isinstance(maker, Classes) or file.with_name("classifier.lowland").exists()):
        raise InputError(f"{file.parent} was begun for another map or other classes; name a new folder")
    if begun_with != model and isinstance(maker, Estimator) and begun_with != _fingerprint_as_stored(maker, model_file):
        raise InputError(
            f"{file.parent} was begun with another model, whose coordinates do not match this one's. Load "
            f"{model_file} to go on with it, or name a new folder"
        )
    return record


def _stamp(scene: Files) -> list[Any]:
    """Changes when the scene's file does, or the way it is read."""
    found = [os.stat(path) for path in scene._paths if os.path.exists(path)]
    return [scene._options, *([each.st_size, each.st_mtime_ns] for each in found)]


def _free_name(path: str, taken: set[str]) -> str:
    stem = Path(path).stem.lstrip(".") or "scene"
    name, number = f"{stem}.tif", 1
    while name in taken:
        number += 1
        name = f"{stem}-{number}.tif"
    return name


def prepare_job(folder: Path, maker: Estimator | Classes, scenes: list[Files]) -> list[Path]:
    """Returns the output of each scene. One that exists afterwards is finished, and need not be made again."""
    record = _read_record(folder / "job.json", maker)
    taken = {entry["output"] for entry in record["scenes"].values()}
    stamps: dict[str, list[Any]] = {}
    outputs = []
    for scene in scenes:
        key, stamp = "\n".join(scene._paths), _stamp(scene)
        if stamps.setdefault(key, stamp) != stamp:
            raise InputError(f"{scene._paths[0]} is listed twice with different options; give each its own folder")
        entry = record["scenes"].setdefault(key, {})
        if "output" not in entry:
            entry["output"] = _free_name(scene._paths[0], taken)
            taken.add(entry["output"])
        outputs.append(folder / Path(entry["output"]).name)
        # A scene that has been taken offline keeps its output.
        if entry.get("input") != stamp and (len(stamp) > 1 or entry.get("input", [None])[0] != stamp[0]):
            outputs[-1].unlink(missing_ok=True)
            entry["input"] = stamp
    folder.mkdir(parents=True, exist_ok=True)
    (draft := folder / ".job.json").write_text(json.dumps(record, indent=1))
    replace_durably(draft, folder / "job.json")
    if isinstance(maker, Classes):
        maker.write(folder)
    elif not (folder / "model.lowland").exists():
        maker.save(folder / "model.lowland")
    return outputs
