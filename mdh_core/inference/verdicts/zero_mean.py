"""A model with no intercept also claims that its residuals average zero, which no lag can show."""

import math
from dataclasses import replace

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.hypothesis import Claim
from mdh_core.inference.asymptotics import critical_value, newey_west
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.inference.correlation import correlations
from mdh_core.inference.draws import DEPENDENT, SHUFFLE
from mdh_core.models import Fit
from mdh_core.models.schemes import orthonormal_basis


def claims_zero_mean(bootstrap: Bootstrap) -> bool:
    """Regressors that add up to a constant are an intercept by another name."""
    if not bootstrap.hypothesis.target.is_location or bootstrap.fit.model.has_intercept:
        return False
    basis = orthonormal_basis(bootstrap.scheme.gradient)
    return bool(np.sum(basis.sum(axis=0) ** 2) < (1 - 1e-9) * len(basis))


def zero_mean_values(bootstrap: Bootstrap) -> Floats:
    """(sum a)^2 / sum e^2 in the data and in each draw. Several columns give the largest.

    A shuffle never moves a sum, so skewed marks take normal multipliers, and their t-ratio takes Hall's
    (1992) correction for skewness.
    """
    kinds, marks = bootstrap.resampling.kinds, bootstrap.observed
    skewed, lengths = SHUFFLE in kinds, np.linalg.norm(marks, axis=0)
    multiplier = DEPENDENT if DEPENDENT in kinds else "normal" if skewed else kinds[0]
    source = Bootstrap(
        bootstrap.sample, replace(bootstrap.options, model=bootstrap.fit, multiplier=multiplier)
    )
    ratios = source.by_kind(lambda block: block.sum(axis=0).T / lengths)[0]
    if skewed:
        centred, root = marks - marks.mean(axis=0), math.sqrt(len(marks))
        spread = centred.std(axis=0)
        t, g = root * marks.mean(axis=0) / spread, np.mean(centred**3, axis=0) / spread**3 / root
        ratios[0] = t + g * t**2 / 3 + g**2 * t**3 / 27 + g / 6
    return np.asarray(np.max(ratios**2, axis=1))


def level_is_clear(fit: Fit, alpha: float) -> bool:
    """Even if the residuals are correlated, which by itself makes their sum stray from zero."""

    def is_clear(errors: Floats) -> bool:
        centred, first = errors - errors.mean(), min(correlations(errors, 1)[1], 1 - 1e-9)
        variances = (
            newey_west(centred, math.isqrt(len(errors))),
            centred @ centred * (1 + first) / (1 - first),
        )
        return bool(abs(errors.sum()) > critical_value(alpha) * math.sqrt(max(variances)))

    return any(map(is_clear, fit.innovations(standardize=True).T))


def zero_mean_claim(bootstrap: Bootstrap, *, rejected: bool, by_the_mean: bool) -> Claim:
    """A mean other than zero sets off the other tests, and a pattern this one. So it may have to say "or"."""
    claim, plain = bootstrap.hypothesis.claim(bootstrap.fit), bootstrap.fit.is_raw
    null = f"{claim.null} {'The mean is' if plain else 'Its residuals average'} zero."
    level = "the mean is not zero" if plain else "the model's residuals do not average zero"
    if by_the_mean and level_is_clear(bootstrap.fit, bootstrap.options.alpha):
        return Claim(null, level)
    by_the_past = rejected and not by_the_mean
    return Claim(null, claim.alternative if by_the_past else f"{claim.alternative}, or that {level}")
