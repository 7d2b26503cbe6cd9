"""How much the reader takes."""

from mdh_core.errors import InputError

MAX_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 500 * 2**20
MAX_ROWS = 1_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 50_000_000
# JSON, R and MATLAB are parsed one value or one record at a time, which takes far more time and memory.
MAX_PARSED_VALUES = 12_000_000
MAX_JSON_RECORDS = 3_000_000
MAX_OBJECTS = 1_100_000

# Room for titles, footers, dates and labels when a size is judged before the table has been found.
_SPARE_ROWS, _SPARE_COLUMNS = 1_000, 20
# A table that is cut to this size is still refused if it is chosen, and costs little if it is not.
PAST_ROWS, PAST_COLUMNS = MAX_ROWS + _SPARE_ROWS + 1, MAX_COLUMNS + _SPARE_COLUMNS + 1


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"The file is larger than the limit of {MAX_BYTES >> 20} MB. "
            "Keep only the columns and dates you need."
        )


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The file unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB. "
            "Keep only the columns and dates you need."
        )


def check_unpacked_together(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"Together the files unpack to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB. "
            "Join fewer, or keep only the columns and dates you need."
        )


def out_of_memory() -> InputError:
    return InputError(
        "The file is too large for this computer's memory. Keep only the columns and dates you need."
    )


def check_size(rows: int, columns: int, *, raw: bool = False) -> None:
    """Refuse a table past the limits. A `raw` size still counts what surrounds the table."""
    if rows > MAX_ROWS + raw * _SPARE_ROWS:
        raise InputError(f"The file has more than the limit of {MAX_ROWS:,} rows. Keep a shorter period.")
    if columns > MAX_COLUMNS + raw * _SPARE_COLUMNS:
        raise InputError(f"The file has more than the limit of {MAX_COLUMNS:,} columns. Keep fewer series.")
    check_cells(rows * columns)


def check_parts(parts: int, nouns: str) -> None:
    """Each file or sheet that is joined gives a column at least."""
    if parts > MAX_COLUMNS:
        raise InputError(
            f"There are {parts:,} {nouns} to join, more than the limit of {MAX_COLUMNS:,}. Keep fewer."
        )


def check_joined(rows: int, columns: int, nouns: str) -> None:
    """No one part is at fault, so the advice differs."""
    for found, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if found > limit:
            raise InputError(
                f"Joined, the {nouns} have more than the limit of {limit:,} {what}. "
                "Join fewer, or keep only the columns and dates you need."
            )


def check_parsed(values: int) -> None:
    _check_count(values, MAX_PARSED_VALUES, "values")


def check_records(records: int) -> None:
    _check_count(records, MAX_JSON_RECORDS, "records and lists")


def check_objects(objects: int) -> None:
    _check_count(objects, MAX_OBJECTS, "separate objects")


def _check_count(found: int, limit: int, nouns: str) -> None:
    if found > limit:
        raise InputError(
            f"The file holds more than the limit of {limit:,} {nouns} for its format. Keep only the rows and "
            f"columns you need, at most {MAX_ROWS:,} rows, or save them as CSV."
        )


def check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(
            f"The table spans more than the limit of {MAX_CELLS:,} cells. "
            "Copy only the rows and columns you need into a new file."
        )
