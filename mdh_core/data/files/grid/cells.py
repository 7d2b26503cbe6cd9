"""The cells of a file, in a form that can be sliced and searched like an array.

A million cells have only a few dozen shapes (the text with every digit turned into 9). Each shape is
interpreted once in Python, and the result is applied to all its cells at once.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mdh_core.data.files import limits
from mdh_core.data.files.grid.date_shapes import date_shape
from mdh_core.data.files.grid.number_shapes import (
    EXACT_POINT,
    GROUPING,
    TRUTHS,
    is_infinite,
    is_missing,
    number_shape,
)

_TO_NINES = bytes.maketrans(b"012345678", b"999999999")
_PLAIN_DIGITS = str.maketrans(
    "０１２３４５６７８９٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹．，／：－＋", "0123456789" * 3 + ".,/:-+"
)
_LONGEST_VALUE = 80
_FEWEST_OF_A_COLUMN = 8
_YEAR_AND_PERIOD = re.compile(r"9999\s?\(99?\)")
_CELLS_AT_ONCE = 500_000
ROWS_AT_ONCE = 20_000


class Kind(IntEnum):
    EMPTY = 0
    MISSING = 1
    NUMBER = 2
    DATE = 3
    TIME = 4
    TEXT = 5


def _kind(shape: str) -> Kind:
    if not shape:
        return Kind.EMPTY
    if is_missing(shape):
        return Kind.MISSING
    if "9" not in shape or len(shape) > _LONGEST_VALUE:
        return Kind.NUMBER if is_infinite(shape) else Kind.TEXT
    if number_shape(shape):
        return Kind.NUMBER
    date = date_shape(shape)
    return Kind.TEXT if date is None else Kind.DATE if date.has_date else Kind.TIME


def _kinds(shapes: list[str], uses: np.ndarray) -> np.ndarray:
    """A lone 'True' is a heading, and a column of '1959 (2)' holds quarters, not numbers with footnotes."""
    kinds = np.array([_kind(shape) for shape in shapes], dtype=np.int8)
    truths = [at for at, shape in enumerate(shapes) if shape.lower() in TRUTHS]
    if uses[truths].sum() >= _FEWEST_OF_A_COLUMN:
        kinds[truths] = Kind.NUMBER
    periods = [at for at, shape in enumerate(shapes) if _YEAR_AND_PERIOD.fullmatch(shape)]
    if uses[periods].sum() >= _FEWEST_OF_A_COLUMN:
        kinds[periods] = Kind.DATE
    return kinds


def batches(rows: Iterable[Sequence[str]]) -> Iterator[pa.ListArray]:
    rows = iter(rows)
    while block := list(islice(rows, ROWS_AT_ONCE)):
        yield pa.array(block, pa.list_(pa.string()))


def _groups(labels: np.ndarray) -> Iterator[np.ndarray]:
    """The positions of each distinct label."""
    order = np.argsort(labels, kind="stable")
    return iter(np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else ())


def _with_plain_digits(texts: pa.Array) -> pa.Array:
    """Rewrite the cells that have full-width or Arabic digits."""
    if pc.all(pc.string_is_ascii(texts)).as_py():
        return texts
    foreign = pc.match_substring_regex(texts, "[０-９٠-٩۰-۹]")
    plain = [text.translate(_PLAIN_DIGITS) for text in texts.filter(foreign).to_pylist()]
    return pc.replace_with_mask(texts, foreign, pa.array(plain, pa.string()))


class _Pool:
    """Every cell's text, shape and kind. Cell 0 stands for the cells that a short row lacks."""

    def __init__(self, parts: list[pa.Array]) -> None:
        """Empties `parts`, so that a large file is not held twice."""
        for i, part in enumerate(parts):
            parts[i] = pc.utf8_trim_whitespace(_with_plain_digits(part))
        self.texts = pa.concat_arrays([pa.array([""], pa.string()), *parts])
        parts.clear()
        pa.default_memory_pool().release_unused()
        _, offsets, characters = self.texts.buffers()
        nines = pa.py_buffer(characters.to_pybytes().translate(_TO_NINES))
        encoded = pa.Array.from_buffers(
            pa.string(), len(self.texts), [None, offsets, nines]
        ).dictionary_encode()
        self.shapes: list[str] = encoded.dictionary.to_pylist()
        self.shape_of: np.ndarray = encoded.indices.to_numpy()
        self.kinds = _kinds(self.shapes, np.bincount(self.shape_of))[self.shape_of]

    @cached_property
    def numbers(self) -> dict[str, np.ndarray]:
        """Every cell's value under each decimal mark, NaN where it is no number under that mark."""
        values = {mark: np.full(len(self.texts), np.nan) for mark in ".,"}
        for start in range(0, len(self.texts), _CELLS_AT_ONCE):
            numeric = start + np.flatnonzero(self.kinds[start : start + _CELLS_AT_ONCE] == Kind.NUMBER)
            for group in _groups(self.shape_of[numeric]):
                cells = numeric[group]
                shape = self.shapes[self.shape_of[cells[0]]]
                for mark, parsed in _parse_numbers(self.texts.take(cells), shape):
                    values[mark][cells] = parsed
        return values


def _parse_numbers(texts: pa.Array, shape: str) -> Iterator[tuple[str, np.ndarray | float]]:
    spelling = number_shape(shape)
    if spelling is None:
        yield from dict.fromkeys(
            ".,", TRUTHS.get(shape.lower(), -np.inf if shape[0] == "-" else np.inf)
        ).items()
        return
    digits = pc.utf8_slice_codeunits(texts, spelling.start, spelling.stop)
    present = set(shape[spelling.start : spelling.stop])
    for mark in spelling.decimals:
        thousands = "," if mark == "." else "."
        edits = dict.fromkeys(thousands + GROUPING, "") | {mark: ".", EXACT_POINT: ".", "d": "e", "D": "e"}
        plain = digits
        for old, new in edits.items():
            if old in present and old != new:
                plain = pc.replace_substring(plain, old, new)
        values = plain.cast(pa.float64()).to_numpy() * (-1 if spelling.negative else 1) * 10.0**spelling.power
        if thousands in present:  # nobody writes 123 as 0.123
            values[pc.starts_with(digits, "0").to_numpy(zero_copy_only=False)] = np.nan
        yield mark, values


@dataclass(frozen=True, eq=False)
class Cells:
    """A grid of cells, or one of its rows or columns. Index it as a NumPy array."""

    pool: _Pool
    ids: np.ndarray
    lines: np.ndarray  # each cell's line in the file, counted from 1

    @classmethod
    def from_rows(cls, rows: Iterable[Sequence[str]]) -> "Cells":
        """A grid from rows of any lengths."""
        return cls.from_blocks(batches(rows))

    @classmethod
    def from_blocks(cls, blocks: Iterable[pa.ListArray]) -> "Cells":
        """A grid from batches of rows."""
        texts, lengths, filled, width = [], [np.zeros(0, np.int32)], 0, 0
        for lists in blocks:
            texts.append(lists.flatten())
            lengths.append(lists.value_lengths().fill_null(0).to_numpy())
            filled, width = filled + int(np.count_nonzero(lengths[-1])), max(width, int(lengths[-1].max()))
            limits.check_cells(filled * width)
        length = np.concatenate(lengths)
        lines = np.flatnonzero(length).astype(np.int32)
        present = np.arange(width) < length[lines, None]
        ids = np.zeros(present.shape, np.int32)
        ids[present] = np.arange(1, length.sum() + 1, dtype=np.int32)
        return cls(_Pool(texts), ids, np.broadcast_to(lines[:, None] + 1, ids.shape))

    @classmethod
    def from_columns(cls, columns: Sequence[pa.Array]) -> "Cells":
        """A grid from text columns of one length."""
        ids = np.arange(1, len(columns) * len(columns[0]) + 1, dtype=np.int32).reshape(len(columns), -1).T
        return cls(_Pool(list(columns)), ids, np.broadcast_to(ids[:, :1], ids.shape))

    def __getitem__(self, key: Any) -> "Cells":
        return Cells(self.pool, self.ids[key], self.lines[key])

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def width(self) -> int:
        return self.ids.shape[1]

    @property
    def transposed(self) -> "Cells":
        return Cells(self.pool, self.ids.T, self.lines.T)

    @cached_property
    def kinds(self) -> np.ndarray:
        return self.pool.kinds[self.ids]

    @property
    def absent(self) -> np.ndarray:
        """Where a row ended before this column, as opposed to leaving it empty."""
        return self.ids == 0

    def numbers(self, decimal: str | None = None) -> np.ndarray:
        """Values under a decimal mark; with none given, under the mark that fits more cells."""
        if decimal:
            return self.pool.numbers[decimal][self.ids]
        likelier, other = sorted(map(self.numbers, ".,"), key=lambda values: np.isnan(values).sum())
        return np.where(np.isnan(likelier), other, likelier)

    def texts(self) -> list[str]:
        """The cells of a row or a column, as typed."""
        return [text.replace(EXACT_POINT, ".") for text in self.pool.texts.take(self.ids.ravel()).to_pylist()]

    def text(self, *position: int) -> str:
        return self.pool.texts[int(self.ids[position])].as_py().replace(EXACT_POINT, ".")

    def distinct(self) -> tuple[np.ndarray, list[str]]:
        """For a row or a column: a code for each cell, and the text of each code."""
        encoded = self.pool.texts.take(self.ids).dictionary_encode()
        return encoded.indices.to_numpy(), encoded.dictionary.to_pylist()

    def by_shape(self, kind: Kind) -> Iterator[tuple[str, np.ndarray, pa.Array]]:
        """For a row or a column: each shape of this kind, with the positions and texts of its cells."""
        chosen = np.flatnonzero(self.kinds == kind)
        for group in _groups(self.pool.shape_of[self.ids[chosen]]):
            ids = self.ids[chosen[group]]
            yield self.pool.shapes[self.pool.shape_of[ids[0]]], chosen[group], self.pool.texts.take(ids)
