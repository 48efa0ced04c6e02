"""Lists of scene files."""

import os
from collections.abc import Iterator
from typing import Any

from .. import _core
from .._core import InputError
from .._files import Files, unopened


def scenes_in(data: Any, nodata: float | None) -> list[Files] | None:
    """None if `data` is an array. Each scene is a path, or what `lowland.read` returns."""
    listed = [data] if isinstance(data, Files | str | os.PathLike) else data
    if isinstance(listed, Iterator):  # such as Path.glob, whose order would otherwise change the sample
        listed = sorted(listed, key=str)
    if not isinstance(listed, list | tuple):
        if hasattr(data, "shape") or hasattr(data, "data_vars"):
            return None
        raise InputError(f"the data must be a chunked array or a list of scene files, not a {type(data).__name__}")
    if not listed:
        raise InputError("the list of scenes is empty")
    asked = {"as": "scene"} | ({} if nodata is None else {"nodata": repr(float(nodata))})
    scenes = [each if isinstance(each, Files) else unopened(each) for each in listed]
    return [Files(scene._paths, asked | scene._options) for scene in scenes]


def open_scene(scene: Files, to_follow: "_core.Schema | None") -> _core.Input:
    opened = scene._open(to_follow)
    if opened.rows.schema["kind"] != "scene":
        raise InputError(f"{scene._paths[0]} was not read as a scene; leave out kind, tiles and image_shape")
    return opened
