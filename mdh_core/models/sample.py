"""Turns what the user passed into checked arrays."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mdh_core.arrays import Floats
from mdh_core.errors import InputError

Data: TypeAlias = ArrayLike | pd.Series | pd.DataFrame

FEWEST_RESIDUALS = 10
_ROUNDING = 1e-13  # a spread this small against the level is rounding error
_NEARLY_ROUNDING = 1e-7  # and so is this one, in a column of a few distinct values
_EDGE = 3  # rows at either end, where one event has no past or no sequel to be compared with
_COLLINEAR = 1e-7
_LARGEST = 1e60  # fourth powers must not overflow


@dataclass(frozen=True, eq=False)
class Sample:
    """Finite values, one row for each time and one column for each series."""

    values: Floats
    index: pd.Index
    names: tuple[str, ...]

    @property
    def rows(self) -> int:
        return self.values.shape[0]

    @property
    def columns(self) -> int:
        return self.values.shape[1]

    def head(self, rows: int) -> "Sample":
        return Sample(self.values[:rows], self.index[:rows], self.names)

    def called(self, role: str, column: int | None = None) -> str:
        """`role` with the heading of its only column, if the user gave one; or one column of it."""
        if self.columns > 1:
            return role if column is None else f"column {self.names[column]!r} of {role}"
        is_named = self.names[0] in ("y", "x") or repr(self.names[0]) in role
        return role if is_named else f"{role} {self.names[0]!r}"

    def require_rows(self, needed: int, purpose: str) -> None:
        if self.rows < needed:
            called = self.called("the series")
            raise InputError(
                f"Too few rows: {purpose} needs at least {needed:,} rows, and {called} has {self.rows:,}. "
                "Use a longer series, or fewer lags or parameters."
            )

    def require_one_column(self, purpose: str) -> None:
        if self.columns > 1:
            raise InputError(
                f"{purpose} takes one column, and the data has {self.columns}. Choose one of them."
            )

    def alongside(self, data: Data, role: str, *, strict: bool = False) -> "Sample":
        """Outside columns on this sample's rows: matched by index where both have one, else by position.

        With `strict`, two indexes that cannot be matched are refused, and position does not stand in.
        """
        if isinstance(data, pd.Series | pd.DataFrame) and not data.index.equals(self.index):
            unlabelled = self.index.equals(pd.RangeIndex(self.rows))
            same_kind = data.index.dtype.kind == self.index.dtype.kind
            if same_kind and data.index.is_unique and not (unlabelled and len(data) == self.rows):
                if not self.index.isin(data.index).any():
                    raise InputError(
                        f"{_sentence(role)} shares no date or row with the series. Date them alike, as both "
                        "by the first day of the month."
                    )
                data = data.reindex(self.index)
            elif strict and not unlabelled and not data.index.equals(pd.RangeIndex(len(data))):
                raise InputError(
                    f"{_sentence(role)} cannot be lined up with the series: its dates repeat, or are of "
                    "another kind. Give both the same kind of dates, once each."
                )
        outside = _read(data, role, "x")
        if outside.rows != self.rows:
            raise InputError(
                f"{_sentence(role)} has {outside.rows:,} rows and the series has {self.rows:,}. "
                "Give one row for each row of the series."
            )
        _require_variation(outside, role)
        return outside


def as_sample(data: Data | Sample) -> Sample:
    if isinstance(data, Sample):
        return data
    sample = _read(data, role := "the series", "y")
    sample.require_rows(FEWEST_RESIDUALS, "a test")
    _require_variation(sample, role)
    _require_more_than_one_move(sample, role)
    if sample.columns > 1:
        sample.require_rows(sample.columns + FEWEST_RESIDUALS, f"a test of {sample.columns} columns")
        if (column := first_collinear(sample.values - sample.values.mean(axis=0))) is not None:
            raise InputError(
                f"The columns are collinear: {sample.names[column]!r} is an exact combination of the "
                "others. Leave it out."
            )
    return sample


def first_collinear(columns: Floats) -> int | None:
    """The first column that the earlier ones already span."""
    lengths = np.linalg.norm(columns, axis=0)
    left_over = np.abs(np.diag(np.linalg.qr(columns, mode="r")))
    spanned = np.flatnonzero(left_over <= _COLLINEAR * lengths[: len(left_over)])
    return int(spanned[0]) if len(spanned) else None


def column_names(data: Any, stem: str) -> tuple[str, ...]:
    if isinstance(data, pd.DataFrame):
        return tuple(map(str, data.columns))
    if isinstance(data, pd.Series) and data.name is not None:
        return (str(data.name),)
    count = as_numbers(data, "a further column").shape[1]
    return (stem,) if count == 1 else tuple(f"{stem}{number}" for number in range(1, count + 1))


def fingerprint(data: Any) -> tuple[object, ...]:
    """Equal for columns with the same names, values and index, so that their holders can be compared."""
    values = as_numbers(data, "a further column")
    index = data.index if isinstance(data, pd.Series | pd.DataFrame) else pd.RangeIndex(len(values))
    return column_names(data, "x"), values.tobytes(), pd.util.hash_pandas_object(index).to_numpy().tobytes()


def _read(data: Any, role: str, stem: str) -> Sample:
    values = as_numbers(data, role)
    labelled = isinstance(data, pd.Series | pd.DataFrame)
    index = data.index if labelled else pd.RangeIndex(len(values))
    sample = Sample(values, index, column_names(data, stem))

    if not np.isfinite(values).all():
        infinite = np.isinf(values)
        cells = infinite if infinite.any() else np.isnan(values)
        rows = cells[:, column := int(cells.any(axis=0).argmax())]
        fault = "infinite values" if infinite.any() else "missing values (NaN)"
        raise InputError(
            f"{_sentence(sample.called(role, column))} has {fault} in {rows.sum():,} of its rows, the first "
            f"at {_place(index[rows.argmax()])}. Remove or correct those rows."
        )
    return sample


def as_numbers(data: Any, role: str) -> Floats:
    try:
        missing_as_nan = isinstance(data, pd.Series | pd.DataFrame) and data.isna().any(axis=None)
        raw = data.astype(float).to_numpy() if missing_as_nan else np.asanyarray(data)
        if raw.dtype.kind in "cmM":
            raise TypeError
        values = np.ma.filled(raw.astype(np.float64, order="C"), np.nan)
    except (TypeError, ValueError):
        raise InputError(
            f"{_sentence(role)} must hold real numbers only. Leave out text and date columns."
        ) from None
    if values.ndim not in (1, 2) or (values.ndim == 2 and not values.shape[1]):
        raise InputError(
            f"{_sentence(role)} must be one column of numbers or a table of them, with time down the rows."
        )
    return np.asarray(values[:, None] if values.ndim == 1 else values)


def _require_variation(sample: Sample, role: str) -> None:
    for number, column in enumerate(sample.values.T):
        subject, size, spread = _sentence(sample.called(role, number)), np.abs(column).max(), np.ptp(column)
        if size and not 1 / _LARGEST < size < _LARGEST:
            raise InputError(f"{subject} has values of size {size:.0e}, too extreme to use. Rescale it.")
        nearly = spread <= _NEARLY_ROUNDING * size
        if spread <= _ROUNDING * size or (nearly and _is_rounding(column)):
            raise InputError(
                f"{subject} is constant{' but for rounding error' if spread else ''} (every value is "
                f"{column[0]:g}), so there is nothing to test. Choose another column or transform."
            )


def _is_rounding(column: Floats) -> bool:
    """The returns of steady growth differ in their last bits, which leaves them few distinct values."""
    values = np.unique(column)
    return bool(
        np.ptp(values) <= _ROUNDING or (len(values) <= min(32, len(column) // 4) and np.ptp(values) < 1e-6)
    )


def _require_more_than_one_move(sample: Sample, role: str) -> None:
    for number, column in enumerate(sample.values.T):
        usual = column[_EDGE]
        moves = np.flatnonzero(column != usual)
        if len(moves) == 1 and not _EDGE <= moves[0] < sample.rows - _EDGE:
            raise InputError(
                f"{_sentence(sample.called(role, number))} is {usual:g} in every row but one "
                f"({_place(sample.index[moves[0]])}), so there is nothing to test. Choose other rows."
            )


def _sentence(role: str) -> str:
    return role[0].upper() + role[1:]


def _place(label: object) -> str:
    return str(label).removesuffix(" 00:00:00") if isinstance(label, pd.Timestamp) else f"row {label}"
