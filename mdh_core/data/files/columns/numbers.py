"""Reading the columns of numbers: the decimal mark, and what stands for a missing value."""

import re

import numpy as np

from mdh_core.data import vocabulary as words
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.grid.number_shapes import TRUTHS
from mdh_core.data.options import CHOICES, AmbiguousInput, ReadContext
from mdh_core.data.phrases import count, listing, quoted

_OTHER = {".": ",", ",": "."}
_LOW_CODES = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -9999.9, -9999.99, -99999.0, -999999.0)
_HIGH_CODES = (99.99, 999.0, 999.9, 999.99, 9999.0, 9999.9, 9999.99, 99999.0, 99999.9, 999999.0)
_CRSP_CODES = (-44.0, -55.0, -66.0, -77.0, -88.0, -99.0)


def read_numbers(cells: Cells, names: list[str], context: ReadContext) -> np.ndarray:
    """The values of a block of columns, NaN where one is missing."""
    decimal = context.asked.decimal or _decimal_mark(cells, context)
    context.assume("The decimal mark is a comma." if decimal == "," else None, decimal=decimal)
    values = cells.numbers(decimal)
    misfits = np.isnan(values) & (cells.kinds == Kind.NUMBER)
    if misfits.any():
        _read_misfits(cells, values, misfits, decimal, context)
    declared = _declared_missing(context)
    for column, name in enumerate(names):
        _mend_column(values[:, column], name, declared, context)
    if are_truths(cells).any():
        context.assume("Read TRUE as 1 and FALSE as 0.")
    if has_percent_signs(cells[:50]):
        context.assume("Percentages are kept as written: 1.5% is 1.5.")
    return values


def are_truths(cells: Cells) -> np.ndarray:
    """Which columns hold TRUE and FALSE."""
    is_truth = np.array([shape.lower() in TRUTHS for shape in cells.pool.shapes])
    return is_truth[cells.pool.shape_of[cells.ids[:200]]].any(axis=0)


def has_percent_signs(cells: Cells) -> bool:
    return any("%" in cells.pool.shapes[i] for i in np.unique(cells.pool.shape_of[cells.ids]))


def _decimal_mark(cells: Cells, context: ReadContext) -> str:
    """One mark for the whole file: '108.123' can be read only with the help of the other columns."""
    point, comma = cells.numbers("."), cells.numbers(",")
    for_point, for_comma = (
        (~np.isnan(point) & np.isnan(comma)).sum(),
        (np.isnan(point) & ~np.isnan(comma)).sum(),
    )
    if for_point or for_comma:
        return "." if for_point >= for_comma else ","
    doubtful = (point != comma) & ~np.isnan(point)
    if not doubtful.any():
        return "."
    # Every mark has three digits after it. A series that crosses 1,000 still shows which is meant.
    columns = doubtful.any(axis=0)
    rough = {mark: _roughness(values[:, columns]) for mark, values in ((".", point), (",", comma))}
    if abs(rough["."] - rough[","]) > np.log(100):
        return min(rough, key=rough.__getitem__)

    example = cells.text(*np.argwhere(doubtful)[0])
    separator = context.used.separator
    if "," in example and separator not in (",", ";"):
        cause = f"Numbers such as {quoted(example)} may have a decimal comma or a thousands comma."
        raise AmbiguousInput(cause, "decimal", CHOICES["decimal"])
    decimal = "," if "," in example and separator == ";" else "."
    if "," in example or separator == ";":
        value = cells.numbers(decimal)[doubtful][0]
        context.warn(f"The file does not show its decimal mark. {quoted(example)} was read as {value:g}.")
    return decimal


def _roughness(values: np.ndarray) -> float:
    """The largest jump in order of magnitude from one row to the next."""
    with np.errstate(divide="ignore", invalid="ignore"):
        jumps = np.abs(np.diff(np.log(np.abs(values)), axis=0))
    return float(jumps[np.isfinite(jumps)].max(initial=0))


def _read_misfits(
    cells: Cells, values: np.ndarray, misfits: np.ndarray, decimal: str, context: ReadContext
) -> None:
    """Numbers that make sense only with the other mark."""
    other = cells.numbers(_OTHER[decimal])
    row, column = np.argwhere(misfits)[0]
    example = f"{quoted(cells.text(row, column))} on line {cells.lines[row, column]}"
    if context.asked.decimal and misfits.sum() > (cells.kinds == Kind.NUMBER).sum() / 2:
        cause = f"{example} is no number with a decimal {CHOICES['decimal'][decimal]}."
        raise AmbiguousInput(cause, "decimal", {_OTHER[decimal]: CHOICES["decimal"][_OTHER[decimal]]})
    wholly = misfits.any(axis=0) & ~(np.isnan(other) & ~np.isnan(values)).any(axis=0)
    np.copyto(values, other, where=misfits | wholly)
    context.warn(
        f"The file mixes decimal points and commas. {example} was read as {other[row, column]:g}, "
        "and others like it in the same way."
    )


def _declared_missing(context: ReadContext) -> list[float]:
    texts = re.split(r"[;\s]+|,\s", context.asked.missing or "")
    values = Cells.from_rows([texts])[0].numbers()
    return list(values[~np.isnan(values)])


def _mend_column(values: np.ndarray, name: str, declared: list[float], context: ReadContext) -> None:
    """Blank the codes that stand for a missing value, in place."""
    heading = words.fold(name)
    codes = declared if context.asked.missing is not None else _missing_codes(values, heading)
    if (coded := np.isin(values, codes)).any():
        found = listing(f"{code:g}" for code in np.unique(values[coded]))
        context.assume(f"Read {found} as missing.")
        values[coded] = np.nan
    if re.fullmatch(r"(alt|dly|mth)? ?prc", heading) and (negative := values < 0).any():
        context.assume(
            f"Dropped the minus of {count(negative.sum(), 'price')} in {quoted(name)}, "
            "which is CRSP's mark for the midpoint of a bid and an ask."
        )
        np.abs(values, out=values)


def _missing_codes(values: np.ndarray, heading: str) -> list[float]:
    """Runs of nines count as codes only when they lie well outside the other values."""
    is_code = np.isin(values, _LOW_CODES + _HIGH_CODES)
    rest = values[~is_code & np.isfinite(values)]
    codes = (
        list(_CRSP_CODES)
        if re.fullmatch(r"(dl)?retx?", heading) and (np.abs(rest) < 0.2).sum() > len(rest) / 2
        else []
    )
    if not is_code.any():
        return codes
    low, high = rest.min(initial=0), np.abs(rest).max(initial=0)
    codes += [code for code in _LOW_CODES if code < 1.5 * low or (code == -99.99 and code < low)]
    return codes + [code for code in _HIGH_CODES if code > 5 * high > 0]
