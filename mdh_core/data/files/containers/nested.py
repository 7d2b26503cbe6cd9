"""Finding the tables among nested mappings, lists and arrays, as JSON, R and MATLAB hold them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, zip_longest
from typing import Any

import numpy as np
import pyarrow as pa

from mdh_core.data import vocabulary as words
from mdh_core.data.files import limits
from mdh_core.data.files.containers.blocks import Block, Column, as_text, moments, texts
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.grid.number_shapes import EXACT_POINT

_SERIES_LENGTH = 12  # a shorter list inside a record is a few more fields
_SAMPLE = 50
_NAMES_COLUMNS = re.compile(r"col|name|field|head|ticker|symbol|label", re.I)
_LISTS = (list, np.ndarray)


def find_blocks(node: Any) -> list[Block]:
    """Every table in `node`, named by the keys that lead to it."""
    if isinstance(node, Block):
        return [node]
    if isinstance(node, np.ndarray) and node.dtype.kind in "iuf":
        return [matrix(node)] if node.ndim in (1, 2) and node.size > 1 else []
    if isinstance(node, np.ndarray):
        return find_blocks(node.tolist())
    if isinstance(node, dict) and node:
        return _in_mapping(node)
    return _in_list(node) if isinstance(node, list) and node else []


def matrix(values: np.ndarray) -> Block:
    values = values.reshape(len(values), -1)
    limits.check_cells(values.size)
    notes: tuple[str, ...] = ()
    if len(values) < _SERIES_LENGTH <= values.shape[1] / 2:
        values, notes = values.T, ("The matrix has few rows and many columns, so each row is one series.",)
    native = values[: limits.PAST_ROWS, : limits.PAST_COLUMNS].astype(
        values.dtype.newbyteorder("="), copy=False
    )
    return Block([("", pa.array(column, from_pandas=True)) for column in native.T], loose=True, notes=notes)


def _in_mapping(node: dict[str, Any]) -> list[Block]:
    limits.check_size(len(node), 0, raw=True)
    if _is_keyed_by_row(node):
        return [_records(list(node.values()), list(node))]
    limits.check_size(0, sum(not _is_value(value) for value in node.values()), raw=True)
    series = {key: value for key, value in node.items() if _is_series(value)}
    rest = {key: value for key, value in node.items() if key not in series}
    blocks = _gathered((key, block) for key, value in rest.items() for block in find_blocks(value))
    if not series:
        return blocks
    rows = list(dict.fromkeys(row for column in series.values() for row in column))
    limits.check_size(len(rows), len(series), raw=True)
    columns = {key: [column.get(row) for row in rows] for key, column in series.items()}
    return [_table(columns, rows), *blocks]


def _in_list(items: list[Any]) -> list[Block]:
    limits.check_size(len(items), 0, raw=True)
    sample = [item for item in items[:_SAMPLE] if item is not None]
    if not any(isinstance(item, (dict, Block, *_LISTS)) for item in sample):
        return [Block([("", _texts(items))], loose=True)]
    if all(isinstance(item, _LISTS) and all(map(_is_value, item)) for item in sample):
        rows = [item for item in items if isinstance(item, _LISTS)]
        limits.check_cells(len(rows) * max(map(len, rows)))
        columns = islice(zip_longest(*rows), limits.PAST_COLUMNS)
        return [Block([("", _texts(column)) for column in columns], loose=True)]
    if all(isinstance(item, dict) for item in sample) and _are_rows(items):
        return [_records(items)]
    if len(items) == 1:
        return find_blocks(items[0])
    limits.check_size(0, len(items), raw=True)
    return _gathered(
        (_label(item, at), block) for at, item in enumerate(items, 1) for block in find_blocks(item)
    )


def _is_value(node: Any) -> bool:
    return not isinstance(node, (dict, Block, *_LISTS)) or len(node) == 0


def _longest(node: Any) -> int:
    """The length of the longest run of rows inside `node`."""
    if _is_value(node):
        return 0
    if isinstance(node, dict):
        own = len(node) if _key_kinds(node) <= {Kind.DATE, Kind.NUMBER} else 0
        return max(own, *map(_longest, islice(node.values(), _SAMPLE)))
    return len(node) if isinstance(node, Block) else max(len(node), _longest(node[0]))


def _are_rows(items: Sequence[Any]) -> bool:
    """Whether each item is one row, and not a series with its description."""
    return max(map(_longest, items[:5])) < min(_SERIES_LENGTH, len(items) + 1)


def _key_kinds(node: dict[str, Any]) -> set[int]:
    keys = list(islice(node, _SAMPLE))
    if not all(any(map(str.isdigit, key)) for key in keys):
        return {Kind.TEXT}
    return set(Cells.from_columns([texts(keys)]).kinds.ravel().tolist())


def _is_keyed_by_row(node: dict[str, Any]) -> bool:
    """Dates always name rows. Numbers may also be tickers, or the names of columns."""
    if any(map(_holds_block, node.values())):
        return False
    kinds = _key_kinds(node)
    if kinds == {Kind.DATE}:
        return True
    inner = max(map(_longest, islice(node.values(), 5)))
    return kinds <= {Kind.DATE, Kind.NUMBER} and inner < len(node)


def _holds_block(node: Any) -> bool:
    return isinstance(node, Block) or (isinstance(node, dict) and any(map(_holds_block, node.values())))


def _is_series(node: Any) -> bool:
    is_flat = isinstance(node, dict) and len(node) > 1 and all(map(_is_value, islice(node.values(), _SAMPLE)))
    return is_flat and _is_keyed_by_row(node)


def _label(item: Any, position: int) -> str:
    """What a series in a list calls itself."""
    fields = item if isinstance(item, dict) else {}
    names = [(key, value) for key, value in fields.items() if isinstance(value, str) and value]
    names.sort(key=lambda field: not re.search(r"symbol|ticker|name|id$", field[0], re.I))
    return names[0][1] if names else str(position)


def _records(records: list[Any], rows: list[str] | None = None) -> Block:
    flat = [dict(_fields(record, "")) for record in records]
    names = dict.fromkeys(name for record in flat for name in record)
    limits.check_size(len(flat), len(names), raw=True)
    return _table({name or "Value": [record.get(name) for record in flat] for name in names}, rows)


def _fields(node: Any, path: str) -> Iterator[tuple[str, Any]]:
    if not _is_value(node):
        for key, value in node.items() if isinstance(node, dict) else enumerate(node, 1):
            yield from _fields(value, f"{path} {key}".strip())
    elif node is not None:
        yield path, node


def _table(values: Mapping[str, list[Any]], rows: list[str] | None) -> Block:
    columns = [_column(name, column) for name, column in values.items()]
    if rows is None:
        return Block(columns)
    if (
        all(map(str.isdecimal, rows))
        and min(numbers := [int(row) for row in rows]) < 1000 > max(numbers) / 1e4
    ):
        order = np.argsort(numbers)  # row numbers, which some writers sort as text
        return Block([(name, column.take(order)) for name, column in columns])
    return Block([_column("Date", rows), *columns])


def _column(name: str, values: Sequence[Any]) -> Column:
    return _named(name, _texts(values))


def _named(name: str, values: pa.Array) -> Column:
    """pandas writes dates as milliseconds from 1970, which for early years look like nothing else."""
    if pa.types.is_string(values.type) and (name == "index" or words.DATE.search(words.fold(name))):
        ends = [text or "" for text in (values[0].as_py(), values[-1].as_py())]
        if any(re.fullmatch(r"-\d{8,11}000|\d{8}000", text) for text in ends):
            numbers = Cells.from_columns([as_text(values)]).numbers().ravel()
            if (numbers[np.isfinite(numbers)] % 86_400_000 == 0).all():
                return name, moments(numbers / 1e3)
    return name, values


def _texts(values: Iterable[Any]) -> pa.Array:
    return texts([value if type(value) is str else _text(value) for value in values])


def _text(value: Any) -> str | None:
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0").replace(".", EXACT_POINT)
    return str(value) if isinstance(value, int | str | np.number) else None


def _gathered(members: Iterable[tuple[str, Block]]) -> list[Block]:
    """Vectors and matrices of one length become one table, unless they have dates of their own."""
    found: list[tuple[str, Block]] = []
    loose: dict[int, list[tuple[str, Block]]] = defaultdict(list)
    for key, block in _with_names_of_columns([member for member in members if len(member[1])]):
        if block.loose and (len(block.columns) == 1 or not block.is_dated):
            loose[len(block)].append((key, block))
        else:
            found.append((key, block))
    uses = Counter(key for key, _ in found)
    tables = [replace(block, name=_path(key, block.name, uses), loose=False) for key, block in found]
    return tables + [_merged(loose[length]) for length in sorted(loose, reverse=True)]


def _path(key: str, inner: str, uses: Counter[str]) -> str:
    """Only the keys that tell tables apart."""
    if uses[key] == 1:
        return key
    return inner if len(uses) == 1 else f"{key} {inner}".strip()


def _with_names_of_columns(members: list[tuple[str, Block]]) -> list[tuple[str, Block]]:
    """A list of names beside a matrix of that many columns gives it headings."""
    lists = {
        len(block): block
        for key, block in members
        if _NAMES_COLUMNS.search(key) and (len(block.columns) == 1 or not block.loose)
    }
    named, used = [], []
    for key, block in members:
        width = len(block.columns)
        names = None if block.has_headings else lists.get(width) or lists.get(width - 1)
        if names and names is not block and (len(names) == width or block.is_dated):
            headings = ["Date", *_names_in(names)][-width:]
            columns = [
                _named(name, values) for name, (_, values) in zip(headings, block.columns, strict=True)
            ]
            block = replace(block, columns=columns)
            used.append(names)
        named.append((key, block))
    return [(key, block) for key, block in named if block not in used]


def _names_in(block: Block) -> list[str]:
    """From a plain list, a list of levels, or records that describe the columns."""
    described = [values for heading, values in block.columns if _NAMES_COLUMNS.search(heading)]
    levels = [as_text(values).to_pylist() for values in described[:1] or [v for _, v in block.columns]]
    return [" ".join(parts).strip() for parts in zip(*levels, strict=True)]


def _merged(members: list[tuple[str, Block]]) -> Block:
    key, first = members[0]
    if len(members) == 1 and len(first.columns) > 1:
        return replace(first, name=f"{key} {first.name}".strip())
    uses = Counter(heading for _, block in members for heading, _ in block.columns)
    columns = []
    for key, block in members:
        for position, (heading, values) in enumerate(block.columns, 1):
            if not heading:
                heading = key if len(block.columns) == 1 else f"{key} {position}"
            elif uses[heading] > 1:
                heading = f"{heading} {key}"
            columns.append(_named(heading, values))
    notes = tuple(note for _, block in members for note in block.notes)
    return Block(columns, loose=True, notes=notes)
