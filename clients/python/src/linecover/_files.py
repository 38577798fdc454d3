"""Files on their way to and from the server."""

import os
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from linecover import v1
from linecover._options import StrPath

_CHUNK_BYTES = 1 << 20
# An extension comes before any that it ends with.
_FORMATS = {
    ".html": v1.EXPORT_FORMAT_HTML,
    ".cues.csv": v1.EXPORT_FORMAT_CUES,
    ".waypoints.csv": v1.EXPORT_FORMAT_WAYPOINTS,
    ".csv": v1.EXPORT_FORMAT_CSV,
    ".vda5050.json": v1.EXPORT_FORMAT_VDA5050,
    ".json": v1.EXPORT_FORMAT_JSON,
    ".geojson": v1.EXPORT_FORMAT_GEOJSON,
    ".gpx": v1.EXPORT_FORMAT_GPX,
    ".kml": v1.EXPORT_FORMAT_KML,
    ".svg": v1.EXPORT_FORMAT_SVG,
    ".plan": v1.EXPORT_FORMAT_QGC_PLAN,
    ".nav2.yaml": v1.EXPORT_FORMAT_NAV2,
    ".waypoints": v1.EXPORT_FORMAT_ARDUPILOT,
    ".wpml.kmz": v1.EXPORT_FORMAT_WPML,
}


def read(file: StrPath | v1.File) -> v1.File:
    """All at once, so that each try of an upload sends the same bytes, even from a pipe."""
    if isinstance(file, v1.File):
        return file
    path = Path(file)
    return v1.File(name=path.name.encode(errors="replace").decode(), content=path.read_bytes())


def chunks(files: Sequence[v1.File],
           options: v1.ImportOptions | None) -> Iterator[v1.UploadGraphRequest]:
    for file in files:
        content = file.content  # Each use of the field copies it.
        yield v1.UploadGraphRequest(file_name=file.name, content=content[:_CHUNK_BYTES],
                                    options=options)
        options = None
        for start in range(_CHUNK_BYTES, len(content), _CHUNK_BYTES):
            yield v1.UploadGraphRequest(content=content[start:start + _CHUNK_BYTES])


def format_of(path: StrPath) -> tuple["v1.ExportFormat.ValueType", str]:
    """The format that a file's name asks for, and the .gz or .zip after that, if there is one."""
    name = Path(path).name.lower()
    packing = next((ending for ending in (".gz", ".zip") if name.endswith(ending)), "")
    for extension, export_format in _FORMATS.items():
        if name.removesuffix(packing).endswith(extension):
            return export_format, packing
    raise ValueError(f"{path} is not named with one of {' '.join(_FORMATS)}, "
                     "with or without .gz or .zip")


@contextmanager
def replacing(path: StrPath) -> Iterator[BinaryIO]:
    """A new file that takes the place of `path` only if the block succeeds."""
    target = Path(path).resolve()
    partial = target.with_name(f"{target.name}.{secrets.token_hex(4)}.part")
    try:
        with open(partial, "xb") as file:
            yield file
        if target.exists():
            shutil.copymode(target, partial)
        os.replace(partial, target)
    finally:
        partial.unlink(missing_ok=True)
