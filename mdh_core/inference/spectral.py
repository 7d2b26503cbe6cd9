"""The generalized spectral tests of Escanciano and Velasco, Escanciano, and Tao, Jiang and Shao."""

from collections.abc import Callable
from typing import Unpack

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats
from mdh_core.dependence.features import kernel_features, normal_gap
from mdh_core.dependence.folded import FoldedKernel
from mdh_core.dependence.lagged_products import LaggedProducts
from mdh_core.dependence.pairs import pair_counts
from mdh_core.dependence.sweeps import Sweep
from mdh_core.errors import InputError
from mdh_core.hypothesis import Hypothesis, Target
from mdh_core.inference.bootstrap import Bootstrap, Plan
from mdh_core.inference.catalogue import Cost, Difference, Entry, Option, Request, Scope, cite, phrases
from mdh_core.inference.catalogue.entry import AS_PRINTED
from mdh_core.inference.catalogue.options import (
    ALL_LAGS,
    EXOG,
    max_lag_option,
)
from mdh_core.inference.limits import MATRIX_ROWS, require_quadratic
from mdh_core.inference.options import Options, Shared
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.result import Result
from mdh_core.models.sample import Data, as_sample

WEIGHTS = ("characteristic", "indicator")
DEFAULT_LAST_LAG = 128  # later lags carry under 0.5% of the weight
_SHORT_SERIES = 1_000  # up to here one n x n matrix beats features
_ROWS_PER_SWEEP = 4  # sweeping one lag costs about as much as this many rows of the matrix
_FEW_FEATURES = 150

Form = Callable[[Floats], Floats]


def _cannot_split(hypothesis: Hypothesis) -> str | None:
    if hypothesis.target.permuted or hypothesis.horizon > 1:
        return f"It does not check {hypothesis.predicted} on a split sample. Turn the splitting off."
    return None


def _objection(request: Request) -> str | None:
    model = request.hypothesis.model
    if request.options["split"] and not model.splits:
        return f"It cannot estimate {model.noun} on a split sample."
    if request.options["split"] and (reason := _cannot_split(request.hypothesis)):
        return reason
    if request.options["weight"] == "indicator" and request.hypothesis.jointly:
        return request.every_pair("With other predictors the indicator weight", MATRIX_ROWS)
    return None


ENTRY = Entry(
    title="Generalised spectral test (Escanciano; Tao, Jiang and Shao)",
    short="Spectral",
    detects="Linear or nonlinear dependence of the mean, chiefly at the first few lags, with no bandwidth to "
    "choose.",
    assumptions=(
        phrases.STATIONARY,
        "Without sample splitting, the variance may depend on the past in any way. With it, the model must "
        "describe the variance too, or false alarms become too frequent.",
        phrases.LAG_BY_LAG,
    ),
    formula=r"\begin{aligned} D &= \frac{1}{s^2} \sum_{j \ge 1} \frac{Q_j}{n_j (j\pi)^2} \\"
    r" Q_j^\text{char} &= \sum_{s,t} a_s a_t \, e^{-\lVert z_{s-j} - z_{t-j} \rVert^2 / 2} \\"
    r" Q_j^\text{ind} &= \mathrm{mean}_x \Big( \sum_t a_t \, 1[z_{t-j} \le x] \Big)^2 \end{aligned}",
    symbols="$s^2$ is the mean squared residual, and $x$ runs over the conditioning values of lag 1. With "
    "`center` the marks are centred at each lag. With `split` the model is estimated on the first half of "
    "the rows, residuals are taken on all of them, and a draw is residual times multiplier, with no refit.",
    references=cite("escancianovelasco2006", "escanciano2006", "tao2026"),
    options=(
        Option(
            "weight",
            "Weight function",
            "choice",
            "characteristic",
            "Characteristic compares rows with similar past values. Indicator adds up the rows below each "
            "value.",
            {"characteristic": "Characteristic", "indicator": "Indicator"},
        ),
        Option(
            "center",
            "Centre at each lag",
            "flag",
            True,
            "Subtract the residuals' mean at each lag. It can add much power when the sample is split.",
        ),
        Option(
            "split",
            "Split the sample",
            "flag",
            False,
            "Estimate on the first half and never refit. Valid only if the model also describes the "
            "variance.",
        ),
        max_lag_option("128"),
        EXOG,
    ),
    differences=(
        Difference(
            "The papers",
            "They sum over every lag; we stop at 128, which leaves out under 0.5% of the weight. They "
            "neither standardise nor correct for leverage. Escanciano and Velasco centre the marks, as we "
            "do; Escanciano (2006) and Tao, Jiang and Shao do not. The latter take 500 Mammen draws, and the "
            "paper settings follow them. Add `split=True` for their own test.",
        ),
        Difference(
            "R's vrtest",
            "`Gen.Spec.Test` takes a constant mean and the characteristic weight, with 300 Mammen draws, "
            "and does not rescale the past values, so its p-value depends on the units. It centres once and "
            "divides by $n - j + 1$; on the reference series its statistic is within 4% of ours with "
            "`standardize=False` and all lags.",
        ),
    ),
    paper={**AS_PRINTED, "center": False, "max_lag": ALL_LAGS, "multiplier": "mammen", "draws": 500},
    scope=Scope(targets=(Target,), horizon=True, rule=_objection),
    cost=Cost(cell=50),
)


@catalogued(ENTRY)
def spectral_test(
    y: Data,
    *,
    weight: str = "characteristic",
    center: bool = True,
    split: bool = False,
    max_lag: int | None = None,
    exog: Data | None = None,
    **shared: Unpack[Shared],
) -> Result:
    """Test whether the past predicts the mean, by a generalized spectrum, with no bandwidth to choose.

    D = (1/s^2) sum_j Q_j / (n_j (j pi)^2), for one column. Q_j is
    sum_{s,t} a_s a_t exp(-||z_{s-j} - z_{t-j}||^2 / 2) for the characteristic weight, and the mean over x of
    (sum_t a_t 1[z_{t-j} <= x])^2 for the indicator weight. The p-value comes from a wild bootstrap.

    Parameters
    ----------
    weight : {"characteristic", "indicator"}, default "characteristic"
        The family of functions of the past that the residuals are compared with.
    center : bool, default True
        Centre the residuals at each lag, as Escanciano and Velasco do.
    split : bool, default False
        Estimate the model on the first half of the rows, and never again. This is valid only when the model
        describes the variance too.
    max_lag : int, optional
        Where the sum stops. The default is 128; later lags carry under 0.5% of the weight.
    {exog}

    Returns
    -------
    Result
        The statistic D, its p-value and the conclusion.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("threshold_ar", n=300, seed=1)
    >>> mdh.spectral_test(y, weight="indicator", model="ar(1)").rejected
    True
    """
    sample = as_sample(y)
    sample.require_one_column("The spectral test")
    bootstrap = Bootstrap(sample, Options.checked(shared), exog=exog, split=checks.flag("split", split))
    if split and (reason := _cannot_split(bootstrap.hypothesis)):
        raise InputError(reason)
    return bootstrap.run(plan_spectral(bootstrap, weight, center, max_lag))


def plan_spectral(bootstrap: Bootstrap, weight: str, center: bool, max_lag: int | None) -> Plan:
    checks.one_of("weight", weight, WEIGHTS)
    center = checks.flag("center", center)
    last = DEFAULT_LAST_LAG if max_lag is None else checks.whole_number("max_lag", max_lag, 1)
    last = min(last, bootstrap.conditioning.rows - 1)
    power = np.mean(bootstrap.observed**2)
    form, notes = _form(weight, bootstrap.past, bootstrap.start, last, center)

    def finish(values: Floats) -> Result:
        split = bootstrap.fit.split
        own = {"weight": weight, "center": center, "split": split, "max_lag": last}
        title = f"{'Split-sample spectral' if split else 'Spectral'} test ({weight})"
        return bootstrap.result("spectral_test", title, values, own, notes=notes, tests_level=not center)

    return Plan(lambda marks: form(marks[:, 0]) / power, finish)


def _form(weight: str, past: Floats, start: int, last: int, center: bool) -> tuple[Form, tuple[str, ...]]:
    """The sum over lags as a function of the marks, and any notes on its accuracy."""
    lags = np.arange(1, last + 1)
    weights = 1 / (pair_counts(len(past), start, lags) * (np.pi * lags) ** 2)
    build = _characteristic_form if weight == "characteristic" else _indicator_form
    return build(past, start, weights, center)


def _characteristic_form(
    past: Floats, start: int, weights: Floats, center: bool
) -> tuple[Form, tuple[str, ...]]:
    if len(past) > _SHORT_SERIES:
        matrix_fits = len(past) <= MATRIX_ROWS
        features = kernel_features(past, normal_gap, _FEW_FEATURES if matrix_fits else None)
        if features.exact or not matrix_fits:
            notes = features.notes()
            products = LaggedProducts(features.values, start, len(weights))
            return lambda marks: weights @ products.energies(marks, center=center), notes
    return FoldedKernel.characteristic(past, start, weights, center), ()


def _indicator_form(past: Floats, start: int, weights: Floats, center: bool) -> tuple[Form, tuple[str, ...]]:
    if past.shape[1] > 1:
        way_out = "Leave out exog, use the characteristic weight or the pairwise MDDM test"
        require_quadratic(len(past), "The indicator weight with exog", way_out, MATRIX_ROWS)
    if past.shape[1] > 1 or len(past) <= min(_SHORT_SERIES, _ROWS_PER_SWEEP * len(weights)):
        return FoldedKernel.indicator(past, start, weights, center), ()
    sweep, lags = Sweep.indicator(past[:, 0], start), np.arange(1, len(weights) + 1)
    return lambda marks: weights @ sweep(marks, lags, center=center), ()
