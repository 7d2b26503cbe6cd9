"""From Parquet and Stata files to cells, so that one set of rules finds the series in every format."""

import io
import re
import struct
import warnings
from ast import literal_eval

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mdh_core.data.files import limits
from mdh_core.data.files.grid.cells import Cells
from mdh_core.data.files.grid.number_shapes import EXACT_POINT
from mdh_core.errors import InputError


def is_stata(data: bytes) -> bool:
    """Old versions have no signature, only a version, a byte order and a file type."""
    return bool(re.match(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00", data))


def read_parquet(data: bytes) -> Cells:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(io.BytesIO(data))
        limits.check_size(file.metadata.num_rows, file.metadata.num_columns, raw=True)
        limits.check_unpacked(
            sum(file.metadata.row_group(i).total_byte_size for i in range(file.num_row_groups))
        )
        table = file.read()
    except (pa.ArrowException, OSError):
        raise InputError("The Parquet file is cut off or damaged. Download or save it again.") from None
    # pandas stores its index last, and a heading of several levels as the text of a tuple.
    index = [
        name
        for name in (table.schema.pandas_metadata or {}).get("index_columns", [])
        if isinstance(name, str)
    ]
    named = sorted(zip(table.column_names, table.columns, strict=True), key=lambda pair: pair[0] not in index)
    return _cells([(_heading(name), column.combine_chunks()) for name, column in named])


def read_stata(data: bytes) -> Cells:
    try:
        with warnings.catch_warnings(action="ignore"):
            frame = pd.read_stata(io.BytesIO(data), convert_categoricals=False)
    except (ValueError, struct.error, KeyError, IndexError, OverflowError, EOFError, MemoryError):
        raise InputError("The Stata file is cut off or damaged. Download or save it again.") from None
    limits.check_size(*frame.shape, raw=True)
    return _cells([(str(name), pa.array(column)) for name, column in frame.items()])


def _heading(name: str) -> str:
    if re.fullmatch(r"\('[^'\\]*'(, '[^'\\]*')+\)", name):
        return " ".join(literal_eval(name)).strip()
    return "" if name.startswith("__index_level_") else name


def _cells(columns: list[tuple[str, pa.Array]]) -> Cells:
    flat = [
        pa.concat_arrays([pa.array([name]), text])
        for name, column in columns
        if (text := _text(column)) is not None
    ]
    if not flat or len(flat[0]) == 1:
        raise InputError("The file is empty: it has no rows of values. Download or save it again.")
    return Cells.from_columns(flat)


def _text(column: pa.Array) -> pa.Array | None:
    if isinstance(column, pa.ExtensionArray):  # a pandas period
        column = pa.array(column.type.to_pandas_dtype().__from_arrow__(column).astype(str))
    try:
        text = column.cast(pa.string()).fill_null("")
    except pa.ArrowException:  # lists, structures and raw bytes are no series
        return None
    is_real = pa.types.is_floating(column.type) or pa.types.is_decimal(column.type)
    return pc.replace_substring(text, ".", EXACT_POINT) if is_real else text
