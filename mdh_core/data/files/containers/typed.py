"""Formats that hold one table of typed columns: Parquet, Stata and SPSS."""

import io
import json
import re
import struct
import warnings
from ast import literal_eval
from contextlib import suppress
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mdh_core.data.files import limits
from mdh_core.data.files.containers.blocks import Block, as_sheets, as_text, moments, texts
from mdh_core.data.files.containers.isolation import damaged, read_isolated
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
        limits.check_unpacked(
            sum(file.metadata.row_group(i).total_byte_size for i in range(file.num_row_groups))
        )
        table = file.read()
        fields = [
            (field.name, field, column) for field, column in zip(table.schema, table.columns, strict=True)
        ]
    except (pa.ArrowException, OSError, UnicodeError):
        raise damaged("Parquet file") from None
    index, periods = _written_by_pandas(table.schema)
    columns, odd = [], []
    for name, field, column in sorted(fields, key=lambda named: named[0] not in index):
        try:
            columns.append(
                (_heading(name), as_text(_plain(column.combine_chunks(), field, periods.get(name))))
            )
        except (
            pa.ArrowException,
            ValueError,
            OverflowError,
        ):  # lists, structures and raw bytes are no series
            odd.append(name)
    notes = (f"Left out {listing(odd)}: neither numbers, dates nor text.",) if odd else ()
    return as_sheets([Block(columns, notes=notes)])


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


def read_stata(data: bytes) -> list[Sheet]:
    try:
        with warnings.catch_warnings(action="ignore"), pd.read_stata(io.BytesIO(data), iterator=True) as file:
            frame = file.read(limits.PAST_ROWS, convert_categoricals=False)
            limits.check_size(*frame.shape, raw=True)
            labels, named = file.variable_labels(), _stata_labels(data, frame) if file.value_labels() else {}
    except InputError:
        raise
    except (
        ValueError,
        StopIteration,
        struct.error,
        KeyError,
        IndexError,
        OverflowError,
        EOFError,
        MemoryError,
    ):
        raise damaged("Stata file") from None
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
    pairs = {name: zip(frame[name], applied[name], strict=True) for name in applied}
    return {name: {code: label for code, label in pairs[name] if isinstance(label, str)} for name in pairs}


def _labelled(column: pd.Series, labels: dict[Any, str] | None, *, all_of: bool = True) -> pa.Array:
    """With labels for its codes, as of markets; or for the few that lie beyond its values, as 'Refused'."""
    if labels:
        plain = column[~column.isin(list(labels))].dropna()
        if plain.empty and all_of:
            return texts([labels.get(code) for code in column])
        if column.dtype.kind in "iuf" and plain.nunique() > _FEWEST_MEASURED:
            beyond = {
                code: labels[code] for code in labels if not min(plain.min(), 0) <= code <= 2 * plain.max()
            }
            named = texts([beyond.get(code) for code in column])
            return pc.coalesce(named, as_text(pa.array(column, from_pandas=True)))
    return pa.array(column, from_pandas=True)


def read_spss(data: bytes) -> list[Sheet]:
    return as_sheets([read_isolated(_spss_block, data, "SPSS file")])


def _spss_block(data: bytes) -> Block:
    import pyreadstat

    _, about = pyreadstat.read_sav(io.BytesIO(data), metadataonly=True)
    limits.check_size(about.number_rows or 0, about.number_columns or 0, raw=True)
    limits.check_unpacked((about.number_rows or 0) * sum(about.variable_storage_width.values()))
    frame, about = pyreadstat.read_sav(io.BytesIO(data), disable_datetime_conversion=True)
    limits.check_size(*frame.shape, raw=True)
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
