"""Lag polynomials: their terms, their names and their roots."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.models.forecasting import Past


@dataclass(frozen=True)
class Lags:
    """Terms in earlier values, each with one coefficient. A term is the mean over a span of lags."""

    spans: tuple[range, ...]
    prefix: str = ""  # of the coefficients' names, such as "shock "

    @classmethod
    def at(cls, lags: Iterable[int], prefix: str = "") -> "Lags":
        return cls(tuple(range(lag, lag + 1) for lag in lags), prefix)

    @classmethod
    def up_to(cls, order: int, prefix: str = "", *, step: int = 1) -> "Lags":
        return cls.at(range(step, step * order + 1, step), prefix)

    def __len__(self) -> int:
        return len(self.spans)

    @property
    def last(self) -> int:
        return max((span[-1] for span in self.spans), default=0)

    @property
    def names(self) -> list[str]:
        return [
            self.prefix + (f"lag {span[0]}" if len(span) == 1 else f"mean of lags {span[0]} to {span[-1]}")
            for span in self.spans
        ]

    def symbols(self, letter: str) -> list[str]:
        """The terms as an equation writes them."""
        first_and_last = ((f"{letter}(t-{span[0]})", f"{letter}(t-{span[-1]})") for span in self.spans)
        return [first if first == last else f"mean[{first}, ..., {last}]" for first, last in first_and_last]

    def columns(self, past: Past) -> list[Floats]:
        return [past(span[0]) if len(span) == 1 else sum(map(past, span)) / len(span) for span in self.spans]  # type: ignore[misc]

    def weights(self, coefficients: Floats) -> Floats:
        """What each of lags 1 to `last` counts for. There is a coefficient, or a matrix, for each term."""
        weights = np.zeros((self.last, *coefficients.shape[1:]))
        for span, coefficient in zip(self.spans, coefficients, strict=True):
            weights[span[0] - 1 : span[-1]] += coefficient / len(span)
        return weights

    def largest_root(self, coefficients: Floats) -> complex:
        """The dominant eigenvalue of the companion matrix, in steps of whole seasons if the lags are those.

        `coefficients` is 1-D, or (terms x columns, columns) for several columns.
        """
        if not self.spans:
            return 0j
        columns = len(coefficients) // len(self)
        step = math.gcd(*(lag for span in self.spans for lag in span))
        top = (
            self.weights(coefficients.reshape(-1, columns, columns))[step - 1 :: step].reshape(-1, columns).T
        )
        companion = np.eye(top.shape[1], k=-columns)
        companion[:columns] = top
        roots = np.linalg.eigvals(companion)
        return complex(roots[np.abs(roots).argmax()])


def past_of(values: Floats, start: int) -> Past:
    """The past of every row from `start` on."""
    return lambda lag: values[start - lag : len(values) - lag]


def stationarity_warnings(root: complex, rows: int) -> tuple[str, ...]:
    remedy = "The p-values assume a stationary series: test returns or differences instead."
    if abs(root) >= 1:
        return (f"The fitted model is not stationary (its largest root is {abs(root):.3f}). {remedy}",)
    # 14 is the 5% point of Dickey and Fuller's normalised bias, with an intercept.
    if not root.imag and root.real > max(0.9, 1 - 14 / rows):
        return (f"The fitted model may not be stationary: its root {root.real:.3f} is close to 1. {remedy}",)
    return ()
