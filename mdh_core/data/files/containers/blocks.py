"""From typed columns to cells, so that one set of rules finds the series in every format."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mdh_core.data.clocks import offset_text
from mdh_core.data.files import limits
from mdh_core.data.files.containers.sheets import TOP_COLUMNS, TOP_ROWS, Sheet
from mdh_core.data.files.dating.numeric_dates import numeric_dates
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.grid.number_shapes import EXACT_POINT
from mdh_core.data.options import ReadContext
from mdh_core.errors import InputError

Column = tuple[str, pa.Array]


@dataclass(frozen=True, eq=False)
class Block:
    """Columns of one length. A `loose` block is a vector or matrix that may belong with its neighbours."""

    columns: list[Column]
    name: str = ""
    loose: bool = False
    notes: tuple[str, ...] = ()
    labels: dict[str, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.columns[0][1]) if self.columns else 0

    @property
    def has_headings(self) -> bool:
        return any(heading for heading, _ in self.columns)

    @cached_property
    def is_dated(self) -> bool:
        return any(_are_dates(values[:TOP_ROWS], heading) for heading, values in self.columns[:12])

    def cells(self, context: ReadContext) -> Cells:
        limits.check_size(len(self), len(self.columns), raw=True)
        for note in self.notes:
            context.assume(note)
        return self._cells(self.columns)

    def top(self) -> Cells:
        return self._cells([(heading, values[:TOP_ROWS]) for heading, values in self.columns[:TOP_COLUMNS]])

    def _cells(self, columns: list[Column]) -> Cells:
        limits.check_unpacked(sum(text_size(values) for _, values in columns))
        if not self.has_headings:
            return Cells.from_columns([as_text(values) for _, values in columns])
        return Cells.from_columns(
            [pa.concat_arrays([texts([heading]), as_text(values)]) for heading, values in columns]
        )


def as_sheets(blocks: Sequence[Block], noun: str = "table") -> list[Sheet]:
    """Where some blocks have dates, the others are read only on request."""
    if not (blocks := [block for block in blocks if len(block)]):
        raise InputError("The file is empty: it has no rows of values. Download or save it again.")
    dated = [len(blocks) > 1 and block.is_dated for block in blocks]
    sheets: dict[str, Sheet] = {}
    for number, (block, is_dated) in enumerate(zip(blocks, dated, strict=True), 1):
        name = block.name or (f"Table {number}" if len(blocks) > 1 else "")
        name = f"{name} ({number})" if name in sheets else name
        header_rows = 1 if block.has_headings else None
        sheets[name] = Sheet(
            name, block.cells, block.top, any(dated) and not is_dated, header_rows, noun, block.labels
        )
    return list(sheets.values())


def texts(values: Sequence[str | None]) -> pa.Array:
    try:
        return pa.array(values, pa.string())
    except UnicodeError:  # half of a surrogate pair
        return pa.array([value and value.encode(errors="replace") for value in values], pa.string())


def coded(positions: np.ndarray, labels: Sequence[str | None]) -> pa.Array:
    """The label at each position, or none at NaN. A label is held once, however many rows use it."""
    indices = pa.array(positions, from_pandas=True).cast(pa.int64())
    return pa.DictionaryArray.from_arrays(indices, texts(labels))


def text_size(values: pa.Array) -> int:
    """The bytes of text in `values`, once each row has its own copy."""
    kind = values.type
    if isinstance(values, pa.ExtensionArray):
        return text_size(values.storage)
    if pa.types.is_struct(kind):
        return sum(map(text_size, values.flatten()))
    if pa.types.is_nested(kind):
        return text_size(values.values)
    is_coded = pa.types.is_dictionary(kind)
    if not re.search("string|binary", str(kind.value_type if is_coded else kind)):
        return 0
    lengths = pc.binary_length((values.dictionary if is_coded else values).cast(pa.large_binary()))
    return pc.sum(lengths.take(values.indices) if is_coded else lengths).as_py() or 0


def as_text(values: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(values.type):
        limits.check_unpacked(text_size(values))
    if pa.types.is_timestamp(values.type) and values.type.tz:
        return _with_offsets(pd.DatetimeIndex(values.to_pandas()))
    text = values.cast(pa.string()).fill_null("")
    is_real = pa.types.is_floating(values.type) or pa.types.is_decimal(values.type)
    return pc.replace_substring(text, ".", EXACT_POINT) if is_real else text


def _with_offsets(times: pd.DatetimeIndex) -> pa.Array:
    """Arrow would write these itself, but has no database of zones on Windows."""
    local = times.tz_localize(None)
    codes, offsets = pd.factorize((local - times.tz_convert(None)).fillna(pd.Timedelta(0)))
    zones = texts([offset_text(offset) for offset in offsets.to_numpy()]).take(codes)
    return pc.binary_join_element_wise(pa.array(local).cast(pa.string()), zones, "").fill_null("")


def moments(seconds: np.ndarray) -> pa.Array:
    """Times from seconds since 1970. Those beyond any calendar are missing."""
    seconds = np.asarray(seconds, float)
    unknown = ~(np.abs(seconds) < 6e10)
    return pa.array(np.round(np.where(unknown, 0, seconds) * 1e3).astype("M8[ms]"), mask=unknown)


def _are_dates(values: pa.Array, heading: str) -> bool:
    cells = Cells.from_columns([as_text(values)])[:, 0]
    return bool((cells.kinds == Kind.DATE).mean() > 0.5 or numeric_dates(cells.numbers(), heading))
