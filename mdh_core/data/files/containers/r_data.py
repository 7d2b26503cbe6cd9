"""R's .rds and .RData files. R's classes are interpreted here."""

import zoneinfo
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from mdh_core.data.files import limits
from mdh_core.data.files.containers.blocks import Block, Column, as_sheets, coded, moments, texts
from mdh_core.data.files.containers.isolation import read_isolated
from mdh_core.data.files.containers.nested import find_blocks
from mdh_core.data.files.containers.r_stream import RObject, Type, parse
from mdh_core.data.files.containers.sheets import Sheet
from mdh_core.errors import InputError

_DAY = 86_400
_FIRST_YEAR, _LAST_YEAR = 1000, 2999
_NUMBERS = (Type.LOGICAL, Type.INTEGER, Type.REAL)
_FURTHEST_EAST = pd.Timedelta(hours=13, minutes=45)


def read_r(data: bytes) -> list[Sheet]:
    return as_sheets(read_isolated(_blocks, data, "R file"), "object")


def _blocks(data: bytes) -> list[Block]:
    root = parse(data)
    if data.startswith(b"RD"):  # a workspace, in which a name with a dot in front is R's own
        tree = {name: _tree(item) for name, item in root.pairs.items() if not name.startswith(".")}
    else:
        tree = _tree(root)
    if blocks := find_blocks(tree):
        return blocks
    raise InputError("The R file holds no data frame, vector, matrix or time series. Save one with saveRDS.")


def _tree(item: RObject) -> Any:
    """Data as blocks, and plain lists as dictionaries. A fitted model is a list too, but has a class."""
    if item.kind not in (*_NUMBERS, Type.STRING, Type.LIST) or not len(item.values):
        return None
    if item.is_a("data.frame"):
        names = item.get("names") or [""] * len(item.values)
        members = list(zip(names, item.values, strict=True))[: limits.PAST_COLUMNS]
        columns = [part for name, one in members for part in _columns(one, name)]
        return Block(_row_names(item.attributes.get("row.names")) + columns)
    if item.kind == Type.LIST and not item.is_a("POSIXlt"):
        if (item.get("class") and not item.is_a("list")) or len(item.values) >= limits.PAST_COLUMNS:
            return None
        names = item.get("names") or [""] * len(item.values)
        return {
            name or str(at): _tree(one)
            for at, (name, one) in enumerate(zip(names, item.values, strict=True), 1)
        }
    block = Block(_columns(item, ""), loose=True)
    if len(block) < 2:
        return None
    if dates := _dates_of(item):
        named = [(heading or "Value", values) for heading, values in block.columns]
        return Block(dates + (named if len(named) == 1 else block.columns))
    if item.get("tsp") is not None:
        return replace(block, notes=("The time series has no calendar of months, so its rows are undated.",))
    return block


def _columns(item: RObject, name: str) -> list[Column]:
    """One column for a vector, and several for a matrix."""
    values, shape = _vector(item), item.get("dim")
    if values is None or (shape is not None and len(shape) > 2):
        return []
    rows, width = map(int, shape) if shape is not None and len(shape) == 2 else (len(values), 1)
    limits.check_cells(len(values))
    width = min(width, limits.PAST_COLUMNS)
    names = item.get("dimnames")
    headings = (names and len(names) == 2 and names[1].values) or [""] * width
    if name:
        headings = (
            [name] if width == 1 else [f"{name} {heading or at}" for at, heading in enumerate(headings, 1)]
        )
    # Each is copied, because a slice would be pickled with the whole matrix behind it.
    parts = (pa.concat_arrays([values.slice(at * rows, min(rows, limits.PAST_ROWS))]) for at in range(width))
    return [(heading or "", part) for heading, part in zip(headings, parts, strict=False)]


def _vector(item: RObject) -> pa.Array | None:
    values = item.values
    if item.is_a("POSIXlt"):
        second, minute, hour, day, month, year = (part.values for part in values[:6])
        days = _months(12 * (year + 1900) + month).cast(pa.int64()).to_numpy(zero_copy_only=False) / 1e3
        return moments(days + (day - 1) * _DAY + hour * 3600 + minute * 60 + second)
    if item.kind == Type.STRING:
        return texts(values)
    if item.kind not in _NUMBERS:
        return None
    if item.is_a("factor"):
        return coded(values - 1, item.get("levels"))
    if item.kind == Type.LOGICAL:
        return pa.array(values == 1, mask=np.isnan(values))
    if item.is_a("Date", "dates", "yearmonth", "yearquarter", "yearweek"):  # all count days from 1970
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


def _dates_of(item: RObject) -> list[Column]:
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


def _row_names(names: RObject | None) -> list[Column]:
    return [("", texts(names.values))] if names and names.kind == Type.STRING else []


def _months(since_year_0: np.ndarray) -> pa.Array:
    known = np.abs(since_year_0) < 12 * _LAST_YEAR
    months = np.floor(np.where(known, since_year_0, 0) + 0.01).astype(np.int64) - 12 * 1970
    return moments(np.where(known, months.astype("M8[M]").astype("M8[s]").astype(float), np.nan))


def _local(seconds: np.ndarray, zone: list[str] | None) -> pa.Array:
    """In the series' own zone. With none, R meant that of a computer that is unknown here."""
    times = pd.DatetimeIndex(moments(seconds).to_numpy(zero_copy_only=False), tz="UTC")
    with suppress(KeyError, ValueError, OSError, TypeError):
        return pa.array(times.tz_convert(zoneinfo.ZoneInfo(zone[0])))  # type: ignore[index]
    days = (times + _FURTHEST_EAST).floor("D")
    return pa.array(days.tz_localize(None) if _are_midnights(times.dropna(), days.dropna()) else times)


def _are_midnights(times: pd.DatetimeIndex, days: pd.DatetimeIndex) -> bool:
    """Whether `times` start `days` in some zone. East of Greenwich that is the day before in UTC."""
    ahead = np.asarray((days - times) / pd.Timedelta(hours=1))
    if not len(ahead) or np.ptp(ahead) > 2 or (4 * ahead % 1).any():
        return False

    def fit(dates: pd.DatetimeIndex) -> int:
        """A close at 21:00 UTC, unlike a midnight, keeps to weekdays or month ends as it stands."""
        return sum(map(np.all, (dates.day_of_week < 5, dates.is_month_start, dates.is_month_end)))

    is_noon = (ahead == 12).all()
    return fit(days) >= fit(times) + is_noon
