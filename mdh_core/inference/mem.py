"""Koul and Perera's lack-of-fit test for the multiplicative error model."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

import numpy as np

from mdh_core.errors import InputError
from mdh_core.inference.options import Options, Shared
from mdh_core.inference.procedure import procedure
from mdh_core.inference.ranks import bootstrap_pvalue
from mdh_core.inference.reporting import back_to, report
from mdh_core.inference.result import Result
from mdh_core.models import MEM, Constant, as_model
from mdh_core.models.mem import MemFit
from mdh_core.models.multipliers import uniforms
from mdh_core.models.sample import Data, as_sample
from mdh_core.threads import map_blocks

_NUMBERS_IN_A_BLOCK = 100_000


@procedure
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
    if not isinstance(model, Constant | MEM) or options.target != "mean":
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
