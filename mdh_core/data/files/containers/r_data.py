"""R's .rds and .RData files. The rdata package parses them, and R's classes are interpreted here."""

import zoneinfo
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from mdh_core.data.files import limits
from mdh_core.data.files.containers.blocks import Block, Column, as_sheets, moments, texts
from mdh_core.data.files.containers.isolation import read_isolated
from mdh_core.data.files.containers.nested import find_blocks
from mdh_core.data.files.containers.sheets import Sheet
from mdh_core.errors import InputError

_DAY = 86_400
_FIRST_YEAR, _LAST_YEAR = 1000, 2999


@dataclass(frozen=True)
class _Object:
    """`values` is an array of numbers, a list of texts or of objects, or None for anything but data."""

    kind: str
    values: Any
    attributes: dict[str, "_Object"]

    def get(self, attribute: str) -> Any:
        return self.attributes[attribute].values if attribute in self.attributes else None

    def is_a(self, *classes: str) -> bool:
        return bool(set(classes) & set(self.get("class") or ()))


def read_r(data: bytes) -> list[Sheet]:
    return as_sheets(read_isolated(_blocks, data, "R file"), "object")


def _blocks(data: bytes) -> list[Block]:
    from rdata.parser import DEFAULT_ALTREP_MAP, parse_data

    sequences = {
        name: partial(_bounded, DEFAULT_ALTREP_MAP[name]) for name in (b"compact_intseq", b"compact_realseq")
    }
    try:
        root = parse_data(data, altrep_constructor_dict={**DEFAULT_ALTREP_MAP, **sequences}).object
    except (NotImplementedError, KeyError, RecursionError):
        raise InputError(
            "The R file is damaged, or holds a kind of object that cannot be read. "
            "Save the data alone, with saveRDS or write.csv."
        ) from None
    if data.startswith(b"RD"):  # a workspace, in which a name with a dot in front is R's own
        tree = {name: _tree(item) for name, item in _pairs(root).items() if not name.startswith(".")}
    else:
        tree = _tree(_object(root))
    if blocks := find_blocks(tree):
        return blocks
    raise InputError("The R file holds no data frame, vector, matrix or time series. Save one with saveRDS.")


def _bounded(expand: Any, state: Any) -> Any:
    """R stores 1:n in a few bytes, however large n is."""
    limits.check_cells(int(state.value[0]))
    return expand(state)


def _object(node: Any) -> _Object:
    node = node.referenced_object or node
    kind = node.info.type.name
    values: Any = None
    if kind in ("INT", "REAL", "LGL"):
        values = np.ma.filled(node.value.astype(float), np.nan)
    elif kind == "STR":
        values = [_string(item) for item in node.value]
    elif kind == "VEC":
        values = [_object(item) for item in node.value]
    return _Object(kind, values, _pairs(node.attributes) if values is not None else {})


def _pairs(node: Any) -> dict[str, _Object]:
    pairs = {}
    while node is not None and node.info.type.name == "LIST":
        symbol = node.tag.referenced_object or node.tag
        value, node = node.value
        pairs[_string(symbol.value) or ""] = _object(value)
    return pairs


def _string(node: Any) -> str | None:
    try:
        return None if node.value is None else node.value.decode()
    except UnicodeError:
        return node.value.decode("cp1252", "replace")


def _tree(item: _Object) -> Any:
    """Data as blocks, and plain lists as dictionaries. A fitted model is a list too, but has a class."""
    if item.values is None or not len(item.values) or item.kind == "LGL":
        return None
    if item.is_a("data.frame"):
        names = item.get("names") or [""] * len(item.values)
        columns = [part for name, one in zip(names, item.values, strict=True) for part in _columns(one, name)]
        return Block(_row_names(item.attributes.get("row.names")) + columns)
    if item.kind == "VEC" and not item.is_a("POSIXlt"):
        names = item.get("names") or [""] * len(item.values)
        parts = {
            name or str(at): _tree(one)
            for at, (name, one) in enumerate(zip(names, item.values, strict=True), 1)
        }
        return None if item.get("class") and not item.is_a("list") else parts
    block = Block(_columns(item, ""), loose=True)
    if len(block) < 2:
        return None
    if dates := _dates_of(item):
        named = [(heading or "Value", values) for heading, values in block.columns]
        return Block(dates + (named if len(named) == 1 else block.columns))
    if item.get("tsp") is not None:
        return replace(block, notes=("The time series has no calendar of months, so its rows are undated.",))
    return block


def _columns(item: _Object, name: str) -> list[Column]:
    """One column for a vector, and several for a matrix."""
    values, shape = _vector(item), item.get("dim")
    if values is None or (shape is not None and len(shape) > 2):
        return []
    rows, width = map(int, shape) if shape is not None and len(shape) == 2 else (len(values), 1)
    limits.check_cells(len(values))
    names = item.get("dimnames")
    headings = (names and len(names) == 2 and names[1].values) or [""] * width
    if name:
        headings = (
            [name] if width == 1 else [f"{name} {heading or at}" for at, heading in enumerate(headings, 1)]
        )
    return [(heading or "", values[at * rows : (at + 1) * rows]) for at, heading in enumerate(headings)]


def _vector(item: _Object) -> pa.Array | None:
    values = item.values
    if item.is_a("POSIXlt"):
        second, minute, hour, day, month, year = (part.values for part in values[:6])
        days = _months(12 * (year + 1900) + month).cast(pa.int64()).to_numpy(zero_copy_only=False) / 1e3
        return moments(days + (day - 1) * _DAY + hour * 3600 + minute * 60 + second)
    if item.kind == "STR":
        return texts(values)
    if item.kind not in ("INT", "REAL"):
        return None
    if item.is_a("factor"):
        return texts(item.get("levels")).take(pa.array(values - 1, from_pandas=True).cast(pa.int64()))
    if item.is_a("Date", "dates"):
        return moments(np.floor(values) * _DAY)
    if item.is_a("POSIXct"):
        return _local(values, item.get("tzone"))
    if item.is_a("yearmon", "yearqtr"):
        return _months(12 * values)
    if item.is_a("hms", "ITime"):
        return moments(values).cast(pa.time32("ms"))
    if item.is_a("integer64"):
        whole = values.view(np.int64)
        return pa.array(whole, mask=whole == np.iinfo(np.int64).min)
    return pa.array(values, from_pandas=True)


def _dates_of(item: _Object) -> list[Column]:
    """The column that dates the rows of a ts, a zoo, an xts, or a vector or matrix with row names."""
    if item.is_a("xts"):  # whose index is always in seconds
        index = item.attributes["index"]
        return [
            ("Date", _local(index.values, index.get("tzone") or item.get("tzone") or item.get(".indexTZ")))
        ]
    if item.is_a("zoo"):
        index = item.attributes["index"]
        return _columns(index, "Date" if index.get("class") else "")
    if item.get("tsp") is not None:
        start, end, frequency = item.get("tsp")
        if frequency in (1, 2, 3, 4, 6, 12) and _FIRST_YEAR <= start <= end <= _LAST_YEAR:
            steps = np.arange(round((end - start) * frequency) + 1)
            return [("Date", _months(12 * start + steps * 12 / frequency))]
        return []
    names = item.get("dimnames")
    labels = _row_names(names[0] if names else item.attributes.get("names"))
    return labels if labels and Block(labels).is_dated else []


def _row_names(names: _Object | None) -> list[Column]:
    return [("", texts(names.values))] if names and names.kind == "STR" else []


def _months(since_year_0: np.ndarray) -> pa.Array:
    known = np.abs(since_year_0) < 12 * _LAST_YEAR
    months = np.floor(np.where(known, since_year_0, 0) + 0.01).astype(np.int64) - 12 * 1970
    return moments(np.where(known, months.astype("M8[M]").astype("M8[s]").astype(float), np.nan))


def _local(seconds: np.ndarray, zone: list[str] | None) -> pa.Array:
    """The clock of the series' own zone. With none, R meant that of a computer that is unknown here."""
    times = pd.DatetimeIndex(moments(seconds).to_numpy(zero_copy_only=False))
    with suppress(KeyError, ValueError, OSError, TypeError):
        local = times.tz_localize("UTC").tz_convert(zoneinfo.ZoneInfo(zone[0]))  # type: ignore[index]
        return pa.array(local.tz_localize(None) if local.tz_localize(None).is_unique else local)
    # Midnight east of Greenwich is the evening before in UTC, which shows as Sundays or as ends of months.
    days, known = times.round("D"), times.dropna()
    if len(set(known.time)) <= 2 and np.ptp(known.hour.to_numpy() if len(known) else [0]) <= 1:
        fewer_weekends = (days.day_of_week >= 5).sum() < (times.day_of_week >= 5).sum()
        if fewer_weekends or days.dropna().is_month_start.all():
            return pa.array(days)
    return pa.array(times)
