"""Formats that hold one table of typed columns: Parquet, Stata and SPSS."""

import io
import json
import re
import struct
import warnings
from ast import literal_eval
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.io.stata import StataReader

from mdh_core.data.files import limits
from mdh_core.data.files.containers.blocks import Block, as_sheets, as_text, coded, moments, text_size, texts
from mdh_core.data.files.containers.isolation import failure, is_out_of_memory, read_isolated
from mdh_core.data.files.containers.sheets import Sheet
from mdh_core.data.phrases import listing
from mdh_core.errors import InputError

_FEWEST_MEASURED = 12  # distinct values; fewer may be a scale whose ends are labelled
_SPSS_DATE = re.compile(r"[AEJS]?DATE|YMDHMS|MOYR|QYR|WKYR")
_SPSS_SECONDS_TO_1970 = 12_219_379_200  # from 14 October 1582


def read_parquet(data: bytes) -> list[Sheet]:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(io.BytesIO(data))
        limits.check_size(file.metadata.num_rows, file.metadata.num_columns, raw=True)
        limits.check_unpacked(parquet_size(data))
        _check_parquet_text(data, file.metadata)
        table = file.read()
        fields = [
            (field.name, field, column) for field, column in zip(table.schema, table.columns, strict=True)
        ]
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise failure(error, "Parquet file") from None
    index, periods = _written_by_pandas(table.schema)
    columns, odd = [], []
    for name, field, column in sorted(fields, key=lambda named: named[0] not in index):
        try:
            columns.append(
                (_heading(name), as_text(_plain(column.combine_chunks(), field, periods.get(name))))
            )
        except InputError:
            raise
        except (pa.ArrowException, ValueError, OverflowError) as error:
            if is_out_of_memory(error):
                raise MemoryError from None
            odd.append(name)  # lists, structures and raw bytes are no series
    notes = (f"Left out {listing(odd)}: neither numbers, dates nor text.",) if odd else ()
    return as_sheets([Block(columns, notes=notes)])


def parquet_size(data: bytes) -> int:
    """What the footer tells of the unpacked size. A value that repeats takes no room in the file."""
    import pyarrow.parquet as pq

    try:
        about = pq.read_metadata(io.BytesIO(data))
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise failure(error, "Parquet file") from None
    return sum(
        max(chunk.total_uncompressed_size, chunk.num_values * max(about.schema.column(at).length, 8))
        for at, chunk in _chunks(about)
    )


def _chunks(about: Any) -> Iterator[tuple[int, Any]]:
    for group in map(about.row_group, range(about.num_row_groups)):
        yield from enumerate(map(group.column, range(group.num_columns)))


def _check_parquet_text(data: bytes, about: Any) -> None:
    """Text may be stored once for many rows, in a dictionary or as the start of the value before."""
    import pyarrow.parquet as pq

    chunks = [chunk for _, chunk in _chunks(about) if chunk.physical_type == "BYTE_ARRAY"]
    if sum(chunk.num_values * chunk.total_uncompressed_size for chunk in chunks) <= limits.MAX_UNPACKED_BYTES:
        return
    paths = {chunk.path_in_schema for chunk in chunks}
    # Arrow cannot read these as a dictionary, so they are spelt out a few rows at a time.
    deltas = {chunk.path_in_schema for chunk in chunks if "DELTA" in " ".join(chunk.encodings)}
    file, size = pq.ParquetFile(io.BytesIO(data), read_dictionary=list(paths - deltas)), 0
    for columns, rows in ((paths - deltas, 2**16), (deltas, 2**9)):
        for batch in file.iter_batches(rows, columns=list(columns), use_threads=False) if columns else ():
            limits.check_unpacked(size := size + sum(map(text_size, batch.columns)))


def _written_by_pandas(schema: pa.Schema) -> tuple[list[Any], dict[str, str]]:
    """The columns of the index, which pandas stores last, and the frequency of each column of periods."""
    with suppress(ValueError, LookupError, TypeError):
        about = schema.pandas_metadata
        kinds = (
            {column.get("field_name"): str(column.get("numpy_type")) for column in about.get("columns", [])}
            if about
            else {}
        )
        periods = {
            name: match[1] for name, kind in kinds.items() if (match := re.fullmatch(r"period\[(.+)]", kind))
        }
        return list(about["index_columns"]), periods
    return [], {}


def _plain(column: pa.Array, field: pa.Field, frequency: str | None) -> pa.Array:
    """Without an extension type. Whether pyarrow knows one depends on what else the process has imported."""
    about = field.metadata or {}
    extension = about.get(b"ARROW:extension:name", b"").decode()
    details = about.get(b"ARROW:extension:metadata")
    if isinstance(column, pa.ExtensionArray):
        extension = column.type.extension_name
        details = column.type.__arrow_ext_serialize__() if extension == "pandas.period" else None
        column = column.storage
    if extension == "pandas.period" and details:
        frequency = json.loads(details)["freq"]
    if frequency and pa.types.is_integer(column.type):
        with warnings.catch_warnings(action="ignore"):  # pandas means to drop periods of business days
            ordinals = column.fill_null(pd.NaT.value).to_numpy()
            return pa.array(pd.PeriodIndex.from_ordinals(ordinals, freq=frequency).start_time)
    if extension == "arrow.uuid":  # it may tell stacked series apart
        return texts([value and f"id-{value.hex()}" for value in column.to_pylist()])
    return column


def _heading(name: str) -> str:
    """pandas stores a heading of several levels as the text of a tuple."""
    if re.fullmatch(r"\('[^'\\\n]*'(, '[^'\\\n]*')+\)", name):
        return " ".join(literal_eval(name)).strip()
    return "" if name.startswith("__index_level_") else name


class _StataReader(StataReader):
    """pandas has no public way to the number of rows, or to long texts before it copies them to each row."""

    def check_size(self) -> None:
        columns = len(self.variable_labels())
        limits.check_size(self._nobs, columns, raw=True)

    def _insert_strls(self, data: pd.DataFrame) -> pd.DataFrame:
        long = (data.iloc[:, at].value_counts() for at, kind in enumerate(self._typlist) if kind == "Q")
        uses = (use for column in long for use in column.items())
        limits.check_unpacked(sum(len(self.GSO[str(key)]) * times for key, times in uses))
        return super()._insert_strls(data)


def read_stata(data: bytes) -> list[Sheet]:
    try:
        with warnings.catch_warnings(action="ignore"), _StataReader(io.BytesIO(data)) as file:
            file.check_size()
            frame = file.read(convert_categoricals=False)
            labels, named = file.variable_labels(), _stata_labels(data, frame) if file.value_labels() else {}
    except InputError:
        raise
    except (ValueError, StopIteration, struct.error, LookupError, OverflowError, EOFError) as error:
        raise failure(error, "Stata file") from None
    # Codes are worth more than their labels where they are the series, such as 0 and 1 for 'no' and 'yes'.
    dates = frame.select_dtypes("datetime")
    is_stacked = not any(dates[name].is_unique for name in dates) and frame.shape[1] > dates.shape[1] + 1
    columns = [(str(name), _labelled(frame[name], named.get(name), all_of=is_stacked)) for name in frame]
    return as_sheets([Block(columns, labels=labels)])


def _stata_labels(data: bytes, frame: pd.DataFrame) -> dict[str, dict[Any, str]]:
    """The value labels of each column. pandas tells which set is whose only by applying it."""
    try:
        applied = pd.read_stata(io.BytesIO(data), convert_dates=False).select_dtypes("category")
    except ValueError:  # two codes with one label
        return {}
    firsts = {name: ~frame[name].duplicated() for name in applied}
    pairs = {name: zip(frame[name][at], applied[name][at], strict=True) for name, at in firsts.items()}
    return {name: {code: label for code, label in pairs[name] if isinstance(label, str)} for name in pairs}


def _labelled(column: pd.Series, labels: dict[Any, str] | None, *, all_of: bool = True) -> pa.Array:
    """With labels for its codes, as of markets; or for the few that lie beyond its values, as 'Refused'."""
    if labels:
        plain = column[~column.isin(list(labels))].dropna()
        if plain.empty and all_of:
            return _named(column, labels)
        if column.dtype.kind in "iuf" and plain.nunique() > _FEWEST_MEASURED:
            beyond = {
                code: labels[code] for code in labels if not min(plain.min(), 0) <= code <= 2 * plain.max()
            }
            named = as_text(_named(column, beyond))
            return pc.if_else(
                column.isin(list(beyond)).to_numpy(), named, as_text(pa.array(column, from_pandas=True))
            )
    return pa.array(column, from_pandas=True)


def _named(column: pd.Series, labels: dict[Any, str]) -> pa.Array:
    positions = {code: at for at, code in enumerate(labels)}
    return coded(np.array([positions.get(code, np.nan) for code in column]), list(labels.values()))


def read_spss(data: bytes) -> list[Sheet]:
    return as_sheets([read_isolated(_spss_block, data, "SPSS file")])


def _spss_block(data: bytes) -> Block:
    import pyreadstat

    _, about = pyreadstat.read_sav(io.BytesIO(data), metadataonly=True)
    raw: dict[str, Any] = {"disable_datetime_conversion": True}
    width, rows = about.number_columns or 1, about.number_rows or 0
    limits.check_size(0, width, raw=True)
    if rows <= 0:  # some programs leave it out; one column is enough to count the rows
        most, first = min(limits.PAST_ROWS, limits.MAX_CELLS // width + 1), about.column_names[:1]
        rows = len(pyreadstat.read_sav(io.BytesIO(data), usecols=first, row_limit=most, **raw)[0])
    limits.check_size(rows, width, raw=True)
    limits.check_unpacked(rows * sum(about.variable_storage_width.values()))
    frame, about = pyreadstat.read_sav(io.BytesIO(data), **raw)
    columns = []
    for name, column in frame.items():
        written_as = about.original_variable_types.get(name) or ""
        labels = about.variable_value_labels.get(name)
        if _SPSS_DATE.match(written_as):
            values = moments(column.to_numpy(float) - _SPSS_SECONDS_TO_1970)
        elif written_as.startswith("TIME"):
            values = moments(column.to_numpy(float)).cast(pa.time32("ms"))
        else:
            values = _labelled(column, labels)
        label = about.column_names_to_labels.get(name)
        columns.append((label if label and re.fullmatch(r"(?i)v(ar)?\d+", name) else name, values))
    return Block(columns, labels={name: text for name, text in about.column_names_to_labels.items() if text})
