"""The portmanteau tests: Box-Pierce, Ljung-Box, Hosking, Li-McLeod, and a Q robust to changing volatility."""

from typing import Any, Unpack

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.arrays import Floats
from mdh_core.dependence.autocovariance import own_products
from mdh_core.errors import InputError
from mdh_core.hypothesis import Hypothesis, Mean, Variance
from mdh_core.inference.asymptotics import critical_value
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.inference.catalogue import Difference, Entry, Option, Request, Scope, cite, nulls, phrases
from mdh_core.inference.catalogue.options import (
    lags_option,
)
from mdh_core.inference.classical.common import (
    CONSTANT_VARIANCE,
    about_the_mean,
    asymptotic_result,
    rare_value_warnings,
    uncorrelated,
)
from mdh_core.inference.classical.robust_q import robust_q
from mdh_core.inference.classical.tabled import SKEWED_NOTE, Correlogram, TabledResult
from mdh_core.inference.draws import asymptotic_warnings, is_skewed
from mdh_core.inference.limits import ROBUST_Q_LAGS
from mdh_core.inference.options import Options, Shared, last_lag
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.reporting import subject
from mdh_core.inference.result import Result
from mdh_core.models import Constant
from mdh_core.models.sample import Data, as_sample, first_collinear

VARIANTS = {
    "ljung_box": "Ljung-Box",
    "box_pierce": "Box-Pierce",
    "hosking": "Hosking",
    "li_mcleod": "Li-McLeod",
    "robust": "Robust Q",
}
_UNASKED_LAGS = 100  # beyond this the robust Q is too costly to add to another variant's table
_ROUGH = "The chi-square limit is derived for linear models with constant variance; here it is rough."
_ESTIMATED_ELSEWHERE = (
    "Coefficients estimated elsewhere can be allowed for in one column, and not by the robust Q. Choose "
    "Ljung-Box on one column, or fit the model here."
)
_FALLBACK = (
    "The robust Q's thresholded correlation matrix is not positive definite here, so the full matrix stands "
    "in for it. A few values carry much of the variance: trust the bootstrap tests more."
)


def _objection(request: Request) -> str | None:
    if request.options["variant"] == "robust" and (request.columns > 1 or request.hypothesis != Hypothesis()):
        return "The robust Q checks the mean of one column, with the constant-mean model."
    if request.options["estimated"] and (request.columns > 1 or request.options["variant"] == "robust"):
        return _ESTIMATED_ELSEWHERE
    return None


_ROBUST = (
    "Here $u_{tj} = c_t c_{t-j}$, and $c$ is the series less its mean. $R$ holds the correlations among the "
    "$u$, with those whose own t-statistic is at most 2.576 in size set to zero."
)
_TRACE = r"\mathrm{tr}(C_j^\top C_0^{-1} C_j C_0^{-1})"
_OF_THE_TRACE = (
    "$C_j$ is the residuals' autocovariance matrix, so for one column the trace is the squared "
    "autocorrelation. With $d$ columns the law is chi-square with $d^2 (M - \\text{fitted orders})$ degrees "
    "of freedom. That law is derived for linear models, and is rough for the others."
)
_VARIANTS: dict[tuple[str, Any], dict[str, Any]] = {
    ("variant", name): {"formula": formula, "symbols": _OF_THE_TRACE, "references": cite(source)}
    for name, source, formula in (
        ("ljung_box", "ljung1978", rf"Q = n \sum_{{j=1}}^{{M}} \frac{{n+2}}{{n-j}} \, {_TRACE}"),
        ("box_pierce", "box1970", rf"Q = n \sum_{{j=1}}^{{M}} {_TRACE}"),
        ("hosking", "hosking1980", rf"Q = n \sum_{{j=1}}^{{M}} \frac{{n}}{{n-j}} \, {_TRACE}"),
        ("li_mcleod", "li1981", rf"Q = n \sum_{{j=1}}^{{M}} {_TRACE} + \frac{{d^2 M(M+1)}}{{2n}}"),
    )
}
_VARIANTS["variant", "robust"] = {
    "formula": r"Q = v^\top R^{-1} v, \quad v_j = \frac{\sum_t u_{tj}}{\sqrt{\sum_t u_{tj}^2}}",
    "symbols": f"{_ROBUST} The law is chi-square with $M$ degrees of freedom.",
    "references": cite("dalla2022"),
    "assumes_constant_variance": False,
}

ENTRY = Entry(
    classical=True,
    title="Ljung-Box and other portmanteau tests",
    short="Portmanteau",
    default_name="Ljung-Box",
    detects="Autocorrelation at lags 1 to M.",
    assumptions=(
        phrases.STATIONARY,
        f"{phrases.CONSTANT_VARIANCE} The robust Q does without this.",
        phrases.LINEAR_ONLY,
    ),
    formula=rf"Q = n \sum_{{j=1}}^{{M}} g_j \, {_TRACE}",
    symbols="$g_j$ is $(n+2)/(n-j)$ for Ljung-Box, 1 for Box-Pierce and $n/(n-j)$ for Hosking; Li-McLeod "
    f"adds $d^2 M(M+1)/(2n)$ to Box-Pierce. {_OF_THE_TRACE}\n\n"
    f"The robust Q is $v^\\top R^{{-1}} v$, with $v_j = \\sum u_{{tj}} / \\sqrt{{\\sum u_{{tj}}^2}}$. "
    f"{_ROBUST} If that leaves $R$ indefinite, none is set to zero, and the result says so. It takes one "
    "column and the constant model.",
    references=cite("ljung1978", "box1970", "hosking1980", "li1981", "dalla2022"),
    options=(
        lags_option(10, "How many autocorrelations to add up. It must exceed the model's order."),
        Option(
            "variant",
            "Variant",
            "choice",
            "ljung_box",
            "The robust Q allows for changing volatility. The others differ only in their small-sample "
            "correction.",
            {
                "ljung_box": "Ljung-Box",
                "box_pierce": "Box-Pierce",
                "hosking": "Hosking",
                "li_mcleod": "Li-McLeod",
                "robust": "Robust Q",
            },
            prominent=True,
        ),
        Option(
            "estimated",
            "Coefficients estimated elsewhere",
            "integer",
            None,
            "If the series holds the residuals of a model fitted in another program: how many AR and MA "
            "coefficients that model had, seasonal ones included. They come off the degrees of freedom.",
            bounds=(0, 100),
            blank="None",
        ),
    ),
    shared=(),
    differences=(
        Difference("statsmodels 0.15", "The same Ljung-Box and Box-Pierce statistics."),
        Difference("R's portes 6.0", "The same Hosking and Li-McLeod statistics."),
        Difference("R's testcorr 0.2.0", "The same robust Q as `ac.test`."),
    ),
    assumes_constant_variance=True,
    variants=_VARIANTS,
    null=nulls.UNCORRELATED,
    scope=Scope(several_columns=True, targets=(Mean, Variance), rule=_objection),
)


@catalogued(ENTRY)
def portmanteau_test(
    y: Data,
    *,
    lags: int = 10,
    variant: str = "ljung_box",
    estimated: int | None = None,
    **shared: Unpack[Shared],
) -> TabledResult:
    """Test for autocorrelation up to lag M. All variants but "robust" assume a constant variance.

    With r_j the squared autocorrelation, or tr(C_j' C_0^-1 C_j C_0^-1) for d columns::

        Box-Pierce = n sum r_j              Ljung-Box = n (n + 2) sum r_j / (n - j)
        Hosking = n^2 sum r_j / (n - j)     Li-McLeod = Box-Pierce + d^2 M (M + 1) / 2n

    The robust Q is t' R^-1 t, where t_j = sum u_tj / sqrt(sum u_tj^2), u_tj = c_t c_{t-j}, c is the series
    less its mean, and R holds the significant correlations among the u. Each is compared with a chi-square
    on d^2 (M - fitted orders) degrees of freedom.

    Parameters
    ----------
    lags : int, default 10
        The last lag M. It must exceed the model's fitted orders.
    variant : {"ljung_box", "box_pierce", "hosking", "li_mcleod", "robust"}, default "ljung_box"
        The robust Q takes one column, the constant model and up to 500 lags.
    estimated : int, optional
        For residuals of a model that was fitted elsewhere: how many AR and MA coefficients it had. They come
        off the degrees of freedom, as `fitdf` does in R's `Box.test`.

    Returns
    -------
    Result
        Its `table` has, by lag, the `statistic` up to that lag and its `pvalue`. For one column it also has
        `acf`, and a robust band from `lower` to `upper`, which `plot()` draws. With the constant model the
        other kind of Q stands beside: `statistic_robust` and `pvalue_robust` (for M up to 100), or for the
        robust variant `statistic_ljung_box` and `pvalue_ljung_box`.

    References
    ----------
    Ljung, G. M. and Box, G. E. P. (1978). Biometrika 65, 297-303.
    Dalla, V., Giraitis, L. and Phillips, P. C. B. (2022). Econometric Theory 38, 913-941.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> result = mdh.portmanteau_test(mdh.simulate("ar1", n=300, seed=1), lags=5, variant="robust")
    >>> result.rejected, result.table.index.tolist()
    (True, [1, 2, 3, 4, 5])
    """
    robust = checks.one_of("variant", variant, VARIANTS) == "robust"
    if robust:
        bootstrap = about_the_mean(y, shared, "the robust Q test", draws_optional=True)
        checks.whole_number("The lag M of the robust Q", lags, 1, ROBUST_Q_LAGS)
    else:
        bootstrap = Bootstrap(as_sample(y), Options.checked(shared, draws_optional=True))
    fit, target = bootstrap.fit, bootstrap.options.target
    marks = target.scheme(fit, standardize=True, leverage=False).observed
    marks = marks - marks.mean(axis=0)
    lags = last_lag(lags, len(marks))
    orders = fit.fitted_orders if target.is_location else 0
    elsewhere = checks.whole_number("The number of estimated coefficients", estimated or 0, 0)
    if elsewhere and (robust or marks.shape[1] > 1):
        raise InputError(_ESTIMATED_ELSEWHERE)
    orders += elsewhere
    if lags <= orders:
        raise InputError(
            f"The lag M must exceed the {orders} fitted orders. Use lags of {orders + 1} or more."
        )
    if first_collinear(marks) is not None:
        raise InputError(
            "The residuals of the columns are collinear. Leave a column out, or lower the order."
        )

    plain = "ljung_box" if robust else variant
    statistics = {plain: _plain_q(marks, lags, plain)}
    warnings: tuple[str, ...] = (CONSTANT_VARIANCE,) if fit.volatility is None and target.is_location else ()
    if marks.shape[1] == 1:
        warnings += rare_value_warnings(bootstrap.sample.values[:, 0])
    if robust:
        statistics[variant], fell_back = robust_q(marks[:, 0], lags)
        warnings = asymptotic_warnings(marks, "about 15%") + ((_FALLBACK,) if fell_back else ())
    elif (
        not orders
        and isinstance(fit.model, Constant)
        and target.is_location
        and marks.shape[1] == 1
        and lags <= _UNASKED_LAGS
    ):
        statistics["robust"], _ = robust_q(marks[:, 0], lags)

    freedom = marks.shape[1] ** 2 * (np.arange(1, lags + 1) - orders)
    columns = _with_pvalues(statistics.pop(variant), freedom)
    for other, values in statistics.items():
        columns |= _with_pvalues(values, freedom, f"_{other}")
    rough = not target.is_location or not fit.model.linear
    result = asymptotic_result(
        fit,
        bootstrap.options,
        "portmanteau_test",
        f"{VARIANTS[variant]} test",
        {**target.options, "lags": lags, "variant": variant}
        | ({"estimated": elsewhere} if elsewhere else {}),
        statistic=columns["statistic"][-1],
        pvalue=columns["pvalue"][-1],
        claim=uncorrelated(target.marks_words.format(subject(fit))),
        warnings=warnings,
        notes=(_ROUGH,) if rough else (),
    )
    return _tabled(result, marks, columns, VARIANTS[variant].removesuffix(" Q"))


def _plain_q(marks: Floats, lags: int, variant: str) -> Floats:
    """The statistic up to each lag."""
    (rows, columns), steps = marks.shape, np.arange(1, lags + 1)
    white = np.linalg.qr(marks)[0]
    terms = np.array([np.sum((white[lag:].T @ white[:-lag]) ** 2) for lag in steps])
    numerator = {"ljung_box": rows + 2, "hosking": rows}.get(variant, rows - steps)
    terms = terms * numerator / (rows - steps)
    statistics = rows * np.array([terms[:lag].sum() for lag in steps])  # cumsum rounds less well
    if variant == "li_mcleod":
        statistics += columns**2 * steps * (steps + 1) / (2 * rows)
    return statistics


def _with_pvalues(statistics: Floats, freedom: np.ndarray, suffix: str = "") -> dict[str, Floats]:
    from scipy.special import chdtrc

    tails = np.maximum(chdtrc(np.maximum(freedom, 1), statistics), np.finfo(float).tiny)
    return {f"statistic{suffix}": statistics, f"pvalue{suffix}": np.where(freedom > 0, tails, np.nan)}


def _tabled(result: Result, marks: Floats, columns: dict[str, Floats], name: str) -> TabledResult:
    lags = len(columns["statistic"])
    index = pd.RangeIndex(1, lags + 1, name="lag")
    note = "Each Q tests all the lags up to its own together."
    if {"statistic_robust", "statistic_ljung_box"} & columns.keys():
        note += " Only the robust Q allows for changing volatility."
    if marks.shape[1] == 1 and is_skewed(marks):
        note += f" {SKEWED_NOTE}"
    headings = {"statistic": f"{name} Q", "pvalue": f"{name} p-value"}
    if marks.shape[1] > 1:
        return TabledResult.of(result, pd.DataFrame(columns, index), "Statistics by lag", note, **headings)
    products, squares = (own_products(series, lags) for series in (marks[:, 0], marks[:, 0] ** 2))
    reach = critical_value(result.alpha) * np.sqrt(np.maximum(squares[1:], 0)) / products[0]
    table = pd.DataFrame(
        {"acf": products[1:] / products[0], **columns, "lower": -reach, "upper": reach}, index
    )
    return Correlogram.of(result, table, "Correlogram", note, **headings)
