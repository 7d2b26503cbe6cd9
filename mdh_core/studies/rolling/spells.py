"""Dates a spell of predictability more sharply than the windows that found it.

A window rejects when part of it is predictable, so the rejected windows reach well beyond the spell. Within
them we take the rows, and the simple predictor x, with the largest |sum x_t a_t| / sqrt(sum x_t^2 a_t^2),
where a are the marks. Both go through tanh, or a few large values would blur the edges. That estimates
the dates. It tests nothing.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.data.phrases import when
from mdh_core.hypothesis import Conditioning, Hypothesis
from mdh_core.models.sample import Data

_LAGS, _NONLINEAR_LAGS = 24, 3
_CUTS = 200  # candidate first and last rows
_CLEAR = 4.0  # a smaller ratio can be the luck of so wide a search
_SLACK = 0.25  # in squared ratio: among rows that fit about as well, the most are taken
_MONTHS_SUFFICE = pd.Timedelta(days=180)


def narrowed(y: Data, hypothesis: Hypothesis, shortest: int) -> range:
    """The rows of `y` in which the pattern lies: all of them, if no simple predictor shows it clearly."""
    fit = hypothesis.model.fit(y)
    marks = hypothesis.target.scheme(fit, standardize=True, leverage=False).observed
    past = Conditioning.of(fit.sample.values, fit.nobs, hypothesis.horizon)
    marks, first = past.paired(marks), fit.sample.rows - past.nobs
    cuts = np.unique(np.linspace(0, len(marks), _CUTS).round().astype(int))
    lengths = cuts - cuts[:, None]
    best = np.zeros(lengths.shape)
    for predictor in _predictors(past.values):
        for products in (predictor[past.start :, None] * np.tanh(marks)).T:
            sums, squares = (np.r_[0, np.cumsum(terms)][cuts] for terms in (products, products**2))
            ratios = (sums - sums[:, None]) ** 2 / np.maximum(squares - squares[:, None], 1e-300)
            # Overlapping marks inflate the squared ratio by up to the horizon.
            ratios = np.where(lengths >= shortest, ratios / hypothesis.horizon, 0)
            best = max(best, ratios, key=np.max)
    if best.max() < _CLEAR**2:
        return range(fit.sample.rows)
    start, stop = np.unravel_index(np.where(best >= best.max() - _SLACK, lengths, 0).argmax(), best.shape)
    return range(first + cuts[start], first + cuts[stop])


def in_words(index: pd.Index, rows: range) -> str:
    """Such as "March 2008 to September 2009", with days where the spell is short."""
    first, last = index[rows[0]], index[rows[-1]]
    if not isinstance(index, pd.DatetimeIndex) or last - first < pd.Timedelta(days=7):
        return f"{when(first)} to {when(last)}"
    days = last - first < _MONTHS_SUFFICE
    return " to ".join(f"{f'{date.day} ' * days}{date.month_name()} {date.year}" for date in (first, last))


def _predictors(values: Floats) -> Iterator[Floats]:
    """Each column's past values, and their sizes and signs at the first few lags."""
    for column in (values - np.median(values, axis=0)).T:
        for form, lags in (
            (column, _LAGS),
            (np.abs(column), _NONLINEAR_LAGS),
            (np.sign(column), _NONLINEAR_LAGS),
        ):
            centred = np.tanh((form - form.mean()) / (form.std() or 1))
            yield from (np.r_[np.zeros(lag), centred[:-lag]] for lag in range(1, min(lags + 1, len(column))))
