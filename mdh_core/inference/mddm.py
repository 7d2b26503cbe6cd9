"""The MDDM tests of Wang, Zhu and Shao."""

from collections.abc import Sequence
from typing import Unpack

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.arrays import Floats, Integers
from mdh_core.dependence.divergence import Divergence
from mdh_core.dependence.pairs import pair_counts
from mdh_core.hypothesis import Target
from mdh_core.inference.bootstrap import Bootstrap, Plan
from mdh_core.inference.catalogue import Difference, Entry, Option, Request, Scope, cite, phrases
from mdh_core.inference.catalogue.entry import AS_PRINTED
from mdh_core.inference.catalogue.options import (
    EXOG,
    lags_option,
)
from mdh_core.inference.limits import require_quadratic
from mdh_core.inference.options import Options, Shared, lag_setting, lag_steps, last_lag
from mdh_core.inference.procedure import catalogued, procedure
from mdh_core.inference.result import Result
from mdh_core.models.sample import Data, as_sample

FORMS = ("pairwise", "joint")
NORMS = ("frobenius", "spectral")


def mddm_objection(request: Request) -> str | None:
    if request.columns > 1 or request.hypothesis.jointly:
        return request.every_pair("With several columns it")
    return request.every_pair("The joint form") if request.options.get("form") == "joint" else None


ENTRY = Entry(
    title="MDDM test (Wang, Zhu and Shao)",
    short="MDDM",
    detects="Linear or nonlinear dependence of the mean on the last M values, in one series or several.",
    assumptions=(
        phrases.STATIONARY,
        phrases.ANY_VOLATILITY,
        "Nothing beyond lag M is seen. The pairwise form weights lag j by 1/j², so it is weak at distant "
        "lags; the joint form treats lags alike and weakens as M grows.",
    ),
    formula=r"\begin{aligned}"
    r" \mathrm{MDDM}(a \mid z) &= -\frac{1}{N^2} \sum_{s,t} c_s c_t^\top \lVert z_s - z_t \rVert \\"
    r" T_\text{pairwise} &= \sum_{j=1}^{M} \frac{n_j}{j^2} \lVert \mathrm{MDDM}(a_t \mid z_{t-j}) \rVert \\"
    r" T_\text{joint} &= n_M \lVert \mathrm{MDDM}(a_t \mid z_{t-1}, \dots, z_{t-M}) \rVert \end{aligned}",
    symbols="$c_t$ is the mark less its mean over the $N$ pairs in use. The outer norm is Frobenius or "
    "spectral; for one column both are the absolute value, and MDDM is the squared martingale difference "
    "divergence $\\mathrm{MDD}^2$. A list of lags replaces $1, \\dots, M$.",
    references=cite("wang2022", "lee2018", "shao2014"),
    options=(
        lags_option(
            6, "How many past values to look at. A list, such as 1, 12, takes just those lags.", kind="lags"
        ),
        Option(
            "form",
            "Form",
            "choice",
            "pairwise",
            "Pairwise adds up the lags one by one. Joint looks at them together, and is slower.",
            {"pairwise": "Pairwise", "joint": "Joint"},
        ),
        Option(
            "norm",
            "Matrix norm",
            "choice",
            "frobenius",
            "How a matrix becomes one number. It matters only with several columns.",
            {"frobenius": "Frobenius", "spectral": "Spectral"},
        ),
        EXOG,
    ),
    differences=(
        Difference(
            "The paper",
            "It neither standardises nor corrects for leverage, and its simulations use 1,000 Rademacher "
            "draws with M = 3, 6 and 9.",
        ),
        Difference("R's EDMeasure 1.2.0", "`mddm` gives the same matrix as `standardize=False`."),
    ),
    paper={**AS_PRINTED, "multiplier": "rademacher", "draws": 1000},
    scope=Scope(several_columns=True, targets=(Target,), horizon=True, rule=mddm_objection),
)


@catalogued(ENTRY)
def mddm_test(
    y: Data,
    *,
    lags: int | Sequence[int] = 6,
    form: str = "pairwise",
    norm: str = "frobenius",
    exog: Data | None = None,
    **shared: Unpack[Shared],
) -> Result:
    """Test whether the past predicts the mean of one column or several, by the MDDM.

    With c the centred residuals, the martingale difference divergence matrix is
    MDDM(a | z) = -mean over s, t of c_s c_t' ||z_s - z_t||. The pairwise statistic is
    sum_j (n_j / j^2) ||MDDM(a_t | z_{t-j})||, and the joint one is n_M ||MDDM(a_t | z_{t-1}, ..., z_{t-M})||.
    The p-value comes from a fixed-design wild bootstrap.

    Parameters
    ----------
    lags : int or list of int, default 6
        The last lag M, or the lags themselves, such as [1, 12] for a yearly pattern.
    form : {"pairwise", "joint"}, default "pairwise"
        Take the lags one at a time, or all together. The joint form compares every pair of rows.
    norm : {"frobenius", "spectral"}, default "frobenius"
        The size of the matrix, which matters only for several columns.
    {exog}

    Returns
    -------
    Result
        The statistic, its p-value and the conclusion.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("threshold_ar", n=300, seed=1)
    >>> mdh.mddm_test(y, lags=3, model=mdh.AR(1)).rejected  # a straight line misses the threshold
    True
    """
    bootstrap = Bootstrap(as_sample(y), Options.checked(shared), exog=exog)
    return bootstrap.run(plan_mddm(bootstrap, lags, form, norm))


@procedure
def pvalues_by_lag(
    y: Data,
    *,
    lags: int = 10,
    form: str = "pairwise",
    norm: str = "frobenius",
    exog: Data | None = None,
    **shared: Unpack[Shared],
) -> pd.Series:
    """The p-values of `mddm_test` for M = 1 to `lags`, from one set of draws.

    They show whether an answer hangs on the choice of M. They are not adjusted for their number.

    Parameters
    ----------
    lags : int, default 10
        The largest M.
    form : {"pairwise", "joint"}, default "pairwise"
        Take the lags one at a time, or all together. The joint form compares every pair of rows.
    norm : {"frobenius", "spectral"}, default "frobenius"
        The size of the matrix, which matters only for several columns.
    {exog}

    Returns
    -------
    Series
        A p-value for each M.

    References
    ----------
    {wang2022}

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("ar1", n=300, seed=1, phi=0.4)
    >>> mdh.pvalues_by_lag(y, lags=3).tolist()
    [0.001, 0.001, 0.001]
    """
    bootstrap = Bootstrap(as_sample(y), Options.checked(shared), exog=exog)
    terms = _Terms(bootstrap, np.arange(1, last_lag(lags, bootstrap.conditioning.rows) + 1), form, norm)

    def statistics(marks: Floats) -> Floats:
        if form == "pairwise":
            return np.cumsum(terms.pairwise(marks), axis=0).T
        return np.column_stack([terms.joint(marks, count) for count in terms.lags])

    pvalues = bootstrap.pvalues(statistics, quadratic=terms.quadratic)
    return pd.Series(pvalues, pd.Index(terms.lags, name="M"), name="pvalue")


def plan_mddm(bootstrap: Bootstrap, lags: int | Sequence[int], form: str, norm: str) -> Plan:
    terms = _Terms(bootstrap, lag_steps(lags, bootstrap.conditioning), form, norm)

    def statistic(marks: Floats) -> Floats:
        return (
            terms.pairwise(marks).sum(axis=0) if form == "pairwise" else terms.joint(marks, len(terms.lags))
        )

    def finish(values: Floats) -> Result:
        own = {"lags": lag_setting(terms.lags, bootstrap.hypothesis.horizon), "form": form, "norm": norm}
        return bootstrap.result("mddm_test", f"{form.capitalize()} MDDM test", values, own)

    return Plan(statistic, finish, terms.quadratic)


class _Terms:
    def __init__(self, bootstrap: Bootstrap, lags: Integers, form: str, norm: str) -> None:
        checks.one_of("form", form, FORMS)
        self.norm = checks.one_of("norm", norm, NORMS)
        rows, several = bootstrap.conditioning.rows, bootstrap.past.shape[1] > 1
        self.quadratic = several or (form == "joint" and len(lags) > 1)
        if several:
            way_out = "Test one column at a time with the pairwise form"
            require_quadratic(rows, "MDDM on several columns", way_out)
        elif self.quadratic:
            require_quadratic(rows, "The joint MDDM test", "Use the pairwise form, which has no such limit")
        self.lags, self.counts = lags, pair_counts(rows, bootstrap.start, lags)
        self.divergence = Divergence(bootstrap.past, bootstrap.start)

    def pairwise(self, marks: Floats) -> Floats:
        """(lags, draws)"""
        return (self.counts / self.lags**2)[:, None] * self._size(self.divergence.by_lag(marks, self.lags))

    def joint(self, marks: Floats, count: int) -> Floats:
        return self.counts[count - 1] * self._size(self.divergence.joint(marks, self.lags[:count]))

    def _size(self, matrices: Floats) -> Floats:
        if matrices.shape[-1] == 1:
            return np.abs(matrices[..., 0, 0])
        if self.norm == "spectral":
            return np.abs(np.linalg.eigvalsh(matrices)).max(axis=-1)
        return np.linalg.norm(matrices, axis=(-2, -1))
