"""MATLAB's .mat files, up to version 7."""

import io
import struct
import zlib
from dataclasses import replace
from typing import Any

import numpy as np

from mdh_core.data.files import limits
from mdh_core.data.files.containers.blocks import Block, as_sheets, moments
from mdh_core.data.files.containers.isolation import damaged, read_isolated
from mdh_core.data.files.containers.nested import find_blocks
from mdh_core.data.files.containers.sheets import Sheet
from mdh_core.errors import InputError

_WHAT = "MATLAB file"
_HEADER_BYTES, _COMPRESSED = 128, 15
_HDF5_VERSION = b"\0\2IM", b"\2\0MI"  # in either byte order
_DATENUMS = 620_000, 770_000  # the years 1698 to 2108
_DATENUM_OF_1970 = 719_529
_OBJECTS = (
    "MATLAB's tables, timetables, strings and datetimes can be read by MATLAB alone. "
    "Export them with writetable or writetimetable, or save plain arrays, with dates from datenum."
)


def read_matlab(data: bytes) -> list[Sheet]:
    if data[_HEADER_BYTES - 4 : _HEADER_BYTES] in _HDF5_VERSION:
        raise InputError(
            "This MATLAB file is of version 7.3, which cannot be read here. "
            "Save it again with save('data.mat', '-v7'), or export it with writetable."
        )
    if data.startswith(b"MATLAB"):
        _check_unpacked_size(data)
    return as_sheets(read_isolated(_blocks, data, _WHAT), "variable")


def _check_unpacked_size(data: bytes) -> None:
    """Each variable is compressed on its own. They are measured without being held."""
    order = ">" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"MI" else "<"
    position, variables, size, arrays = _HEADER_BYTES, 0, 0, _arrays_in(data, order)
    try:
        while position < len(data):
            kind, length = struct.unpack_from(f"{order}II", data, position)
            start, position = position + 8, position + 8 + length
            stream = zlib.decompressobj()
            for at in range(start, min(position, len(data)), 2**14) if kind == _COMPRESSED else ():
                part = stream.decompress(data[at : min(at + 2**14, position)])
                size, arrays = size + len(part), arrays + _arrays_in(part, order)
                limits.check_unpacked(size)
            limits.check_objects(arrays)
            limits.check_size(0, variables := variables + 1, raw=True)
    except (struct.error, zlib.error):
        raise damaged(_WHAT) from None


def _arrays_in(data: bytes, order: str) -> int:
    """Every array, cell and field has its flags, and eight bytes on, its dimensions."""
    flags, dimensions = struct.pack(f"{order}II", 6, 8), struct.pack(f"{order}II", 5, 8)
    return min(data.count(flags), data.count(dimensions))


def _blocks(data: bytes) -> list[Block]:
    from scipy.io import loadmat

    variables = loadmat(io.BytesIO(data), simplify_cells=True)
    has_objects = "__function_workspace__" in variables  # where MATLAB keeps them
    plain = {name: _plain(value) for name, value in variables.items() if not name.startswith("__")}
    blocks = [_with_datenums(block) for block in find_blocks(plain)]
    if not blocks:
        raise InputError(_OBJECTS if has_objects else "The MATLAB file holds no vector or matrix of numbers.")
    if has_objects:
        return [
            replace(block, notes=(*block.notes, f"Left out some variables. {_OBJECTS}")) for block in blocks
        ]
    return blocks


def _plain(value: Any) -> Any:
    """Structures as dictionaries and cells as lists, at every depth, and without objects."""
    if hasattr(value, "_fieldnames"):
        value = {name: getattr(value, name) for name in value._fieldnames}
    if isinstance(value, dict):
        return {name: _plain(field) for name, field in value.items()}
    if isinstance(value, np.ndarray) and value.dtype.kind in "OU":
        return _plain(value.tolist())
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, np.ndarray) and value.dtype.kind not in "iuf":
        return None
    return value


def _with_datenums(block: Block) -> Block:
    """The first column of numbers that run in order within the range of datenums is dates, by any name."""
    for position, (heading, values) in enumerate(block.columns):
        days = values.to_numpy(zero_copy_only=False)
        if (
            days.dtype.kind not in "iuf"
            or not _DATENUMS[0] < np.nanmin(days) < np.nanmax(days) < _DATENUMS[1]
        ):
            continue
        steps = np.diff(days[np.isfinite(days)].astype(float))
        if (steps >= 0).all() or (steps <= 0).all():
            columns = list(block.columns)
            columns[position] = heading, moments(np.round((days.astype(float) - _DATENUM_OF_1970) * 86_400))
            return replace(block, columns=columns)
    return block
