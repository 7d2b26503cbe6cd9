"""Least squares, and the roots of lag polynomials."""

from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats, lagged_columns
from mdh_core.errors import InputError
from mdh_core.models.sample import Sample, first_collinear


@dataclass(frozen=True, eq=False)
class Regression:
    coefficients: Floats  # (parameters, columns), the intercept first
    std_errors: Floats  # White's
    errors: Floats  # on every row
    basis: Floats  # of the design, on the rows used for estimation


def regress(response: Floats, predictors: Floats, *, intercept: bool, rows: int | None = None) -> Regression:
    """Estimate on the first `rows` rows (default: all), and take residuals on all."""
    to_units = np.eye(predictors.shape[1] + intercept)
    design, level = predictors, np.zeros(response.shape[1])
    if intercept:
        # Centring first keeps a huge level from eating the digits that matter.
        centres, level = predictors[:rows].mean(axis=0), response[:rows].mean(axis=0)
        design = np.column_stack([np.ones(len(response)), predictors - centres])
        to_units[0, 1:] = -centres
    response = response - level
    if (design.shape[1] > 1 and first_collinear(design[:rows]) is not None) or not design[:rows].any(0).all():
        raise InputError(
            "The model's predictors are collinear: one lag or regressor is constant, or is fitted exactly "
            "by the others. Lower the order, or leave out a column."
        )

    basis, triangle = np.linalg.qr(design[:rows])
    solver = np.linalg.inv(triangle) @ basis.T
    slopes = solver @ response[:rows]
    errors = response - design @ slopes
    coefficients = to_units @ slopes
    coefficients[: int(intercept)] += level
    std_errors = np.sqrt((to_units @ solver) ** 2 @ errors[:rows] ** 2)
    return Regression(coefficients, std_errors, errors, basis)


def autoregressive_mean(values: Floats, coefficients: Floats, intercept: bool, start: int) -> Floats:
    """What one equation of an autoregression expects of each row from `start` on."""
    slopes = coefficients[int(intercept) :]
    lags = lagged_columns(values, range(1, len(slopes) // values.shape[1] + 1), start)
    return lags @ slopes + (coefficients[0] if intercept else 0.0)


def coefficient_names(sample: Sample, order: int, intercept: bool, extra: tuple[str, ...] = ()) -> list[str]:
    """Equation by equation, to match `coefficients.T.ravel()`."""
    several = sample.columns > 1
    lags = [
        f"{name} lag {lag}" if several else f"lag {lag}"
        for lag in range(1, order + 1)
        for name in sample.names
    ]
    terms = ["intercept"] * intercept + lags + list(extra)
    return [f"{name}: {term}" if several else term for name in sample.names for term in terms]


def largest_root(slopes: Floats) -> complex:
    """The dominant eigenvalue of the companion matrix. `slopes` is (lags x columns, columns), or 1-D."""
    if not len(slopes):
        return 0j
    top = slopes.reshape(len(slopes), -1).T
    companion = np.eye(len(slopes), k=-len(top))
    companion[: len(top)] = top
    roots = np.linalg.eigvals(companion)
    return complex(roots[np.abs(roots).argmax()])


def stationarity_warnings(slopes: Floats, rows: int) -> tuple[str, ...]:
    root = largest_root(slopes)
    remedy = "The p-values assume a stationary series: test returns or differences instead."
    if abs(root) >= 1:
        return (f"The fitted model is not stationary (its largest root is {abs(root):.3f}). {remedy}",)
    # 14 is the 5% point of Dickey and Fuller's normalised bias, with an intercept.
    if not root.imag and root.real > max(0.9, 1 - 14 / rows):
        return (f"The fitted model may not be stationary: its root {root.real:.3f} is close to 1. {remedy}",)
    return ()
