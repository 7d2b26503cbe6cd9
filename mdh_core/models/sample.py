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

    def require_rows(self, needed: int, purpose: str) -> None:
        if self.rows < needed:
            raise InputError(
                f"Too few rows: {purpose} needs at least {needed:,} rows, and the series has {self.rows:,}. "
                "Use a longer series, or fewer lags or parameters."
            )

    def require_one_column(self, purpose: str) -> None:
        if self.columns > 1:
            raise InputError(
                f"{purpose} takes one column, and the data has {self.columns}. Choose one of them."
            )

    def alongside(self, data: Data, role: str) -> "Sample":
        """Outside columns on this sample's rows: matched by index where both have one, else by position."""
        if isinstance(data, pd.Series | pd.DataFrame) and not data.index.equals(self.index):
            unlabelled = self.index.equals(pd.RangeIndex(self.rows))
            same_kind = data.index.dtype.kind == self.index.dtype.kind
            if same_kind and data.index.is_unique and not (unlabelled and len(data) == self.rows):
                data = data.reindex(self.index)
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
    sample = _read(data, "the series", "y")
    sample.require_rows(FEWEST_RESIDUALS, "a test")
    _require_variation(sample, "the series")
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
    names = column_names(data, stem)

    if not np.isfinite(values).all():
        infinite = np.isinf(values).any(axis=1)
        rows = infinite if infinite.any() else np.isnan(values).any(axis=1)
        fault = "infinite values" if infinite.any() else "missing values (NaN)"
        raise InputError(
            f"{_sentence(role)} has {fault} in {rows.sum():,} of its rows, the first at "
            f"{_place(index[rows.argmax()])}. Remove or correct those rows."
        )
    return Sample(values, index, names)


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
    sizes = np.abs(sample.values).max(axis=0)
    for name, column, size in zip(sample.names, sample.values.T, sizes, strict=True):
        subject = _sentence(role) if sample.columns == 1 else f"Column {name!r} of {role}"
        if size and not 1 / _LARGEST < size < _LARGEST:
            raise InputError(f"{subject} has values of size {size:.0e}, too extreme to use. Rescale it.")
        if np.ptp(column) <= _ROUNDING * size:
            raise InputError(
                f"{subject} is constant (every value is {column[0]:g}), so there is nothing to learn from "
                "it. Choose another column or transform."
            )


def _sentence(role: str) -> str:
    return role[0].upper() + role[1:]


def _place(label: object) -> str:
    return str(label).removesuffix(" 00:00:00") if isinstance(label, pd.Timestamp) else f"row {label}"
