"""Koul and Perera's lack-of-fit test for the multiplicative error model."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

import numpy as np

from mdh_core.errors import InputError
from mdh_core.inference.catalogue import Cost, Difference, Entry, Option, Scope, cite, nulls
from mdh_core.inference.limits import MOST_LAGS
from mdh_core.inference.options import Options, Shared
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.ranks import bootstrap_pvalue
from mdh_core.inference.reporting import back_to, report
from mdh_core.inference.result import Result
from mdh_core.models import MEM, Constant, as_model
from mdh_core.models.mem import FORM_HELP, WEIGHTS_HELP, MemFit
from mdh_core.models.mem import FORMS as SHAPES
from mdh_core.models.multipliers import uniforms
from mdh_core.models.sample import Data, as_sample
from mdh_core.threads import map_blocks

_NUMBERS_IN_A_BLOCK = 100_000


ENTRY = Entry(
    title="Multiplicative error model test (Koul and Perera)",
    short="MEM",
    draws_by_row=False,
    detects="A wrong shape for the mean of durations, ranges or volumes, as a function of the last value.",
    assumptions=(
        "The series is stationary and never negative.",
        "The shocks are independent and identically distributed, because the bootstrap resamples them.",
        "The past matters through one number: the last value, or a given weighted sum of past values.",
    ),
    formula=r"\begin{aligned} U(x) &= \frac{1}{\sqrt n} \sum_t \Big( \frac{y_t}{\psi(z_{t-1})} - 1 \Big)"
    r" 1[z_{t-1} \le x] \\ T &= \min_\psi \, \mathrm{mean}_x \, U(x)^2 / \hat\sigma^2 \end{aligned}",
    symbols="$\\psi(z) = a + bz$ with $a > 0$ and $0 \\le b < 1$, or that plus $c\\sqrt z$. $x$ runs over "
    "the observed $z$, and $\\hat\\sigma^2$ is the variance of the shocks $y_t/\\psi$ once rescaled to mean "
    "one. A draw resamples those shocks, rebuilds the series from its mean, and minimises again.",
    references=cite("koul2021"),
    options=(
        Option("form", "Shape of the mean", "choice", "linear", FORM_HELP, SHAPES),
        Option(
            "weights",
            "Weights of past values",
            "numbers",
            None,
            WEIGHTS_HELP,
            limit=MOST_LAGS,
            blank="The last value only",
        ),
    ),
    shared=("draws", "seed"),
    differences=(
        Difference(
            "The paper",
            "Its computing formula sorts the data and assumes no ties. Durations have many, so we evaluate "
            "the definition. Its simulations take one draw a replication; we run the full bootstrap.",
        ),
    ),
    # The function reads a constant mean as "no model given". A page must not offer it under that name.
    scope=Scope(models=("mem",)),
    default_model="mem",
    of_model=("form", "weights"),
    null=nulls.MEM_FITS,
    cost=Cost(cell=170),
)


@catalogued(ENTRY)
def mem_test(
    y: Data, *, form: str = "linear", weights: Sequence[float] | None = None, **shared: Unpack[Shared]
) -> Result:
    """Test whether a multiplicative error model describes the mean of a non-negative series.

    With U(x) = n^(-1/2) sum_t (y_t / psi - 1) 1[z_{t-1} <= x], the statistic is the least mean of U^2 over
    the observed z, divided by the variance of the shocks. A draw resamples the shocks and rebuilds the
    series, so of the shared options only `model`, `draws`, `seed` and `alpha` matter. The model is a `MEM`.

    Parameters
    ----------
    form : {"linear", "sqrt"}, default "linear"
        The shape of the mean, as in `MEM`, which may be passed as `model` instead.
    weights : sequence of float, optional
        The weights of past values, as in `MEM`.

    Returns
    -------
    Result

    References
    ----------
    Koul, H. L. and Perera, I. (2021). A minimum distance lack-of-fit test in a Markovian multiplicative
    error model. Journal of Statistical Theory and Practice 15, 34.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("durations", n=500, seed=1)
    >>> mdh.mem_test(y, form="sqrt", draws=199).settings["model"]
    'mem(sqrt)'
    """
    sample, options, asked = as_sample(y), Options.checked(shared), MEM(form, weights)
    model = as_model(options.model)
    if not isinstance(model, Constant | MEM):
        raise InputError(
            "The MEM test checks the mean of the multiplicative error model, and no other model."
        )
    if model != asked and (isinstance(model, Constant) or asked != MEM()):
        options = replace(options, model=asked)
    fit = options.fit(sample)
    assert isinstance(fit, MemFit)

    def of_block(draws: range) -> list[float]:
        return [fit.redrawn_statistic(row) for row in uniforms(draws, fit.nobs, seed=options.seed)]

    step = max(1, _NUMBERS_IN_A_BLOCK // fit.nobs)
    blocks = [range(first, min(first + step, options.draws)) for first in range(0, options.draws, step)]
    draws = np.concatenate(map_blocks(of_block, blocks, parallel=fit.nobs >= 1_000))
    settings = {
        "model": fit.model.spelling,
        "form": fit.model.form,
        "weights": None if fit.model.weights is None else list(fit.model.weights),
        "draws": options.draws,
        "seed": options.seed,
        "alpha": options.alpha,
    }
    return report(
        options.hypothesis(fit),
        fit,
        "mem_test",
        "MEM lack-of-fit test",
        settings,
        statistic=fit.statistic,
        pvalue=bootstrap_pvalue(np.append(fit.statistic, draws)),
        draws=draws,
        reach=back_to(fit.start),
        notes=("The draws take the shocks to be independent and alike.",),
    )
