"""Checks the best few candidates: first the mean, and then the variance under that mean."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Unpack

from mdh_core import checks
from mdh_core.errors import InputError
from mdh_core.hypothesis import MEAN, VARIANCE, Target
from mdh_core.inference.check import check
from mdh_core.inference.clustering import clustering
from mdh_core.inference.options import Options, Shared
from mdh_core.inference.procedure import procedure
from mdh_core.inference.result import Verdict
from mdh_core.inference.search.candidates import NEAR_TIE, Candidate, Means, by_preference, with_variances
from mdh_core.inference.search.left_over import left_in_the_mean, left_in_the_variance
from mdh_core.inference.search.result import Attempt, ModelSearch
from mdh_core.models import Fit, Model, as_model
from mdh_core.models.sample import Data, Sample, as_sample
from mdh_core.threads import Progress, computation

BY_BIC, BY_AIC, MOST_VARIANCES = 3, 3, 3  # how many are checked
_CLUSTERS, _CLUSTER_LAGS = 0.01, 5
_FITTED, _EACH_CHECK = 0.2, 0.25  # of the work that is left, for the progress bar


@procedure
def find_model(y: Data, *, keep_mean: bool = False, **shared: Unpack[Shared]) -> ModelSearch:
    """Search for the simplest model that leaves nothing for the past to predict.

    It fits the means that the series gives some reason to try (autoregressions, chosen lags, ARMA, seasonal
    means, seasonal ARMA, HAR, thresholds and ACD), ranks them by BIC on the same rows, and runs `check` on
    the best few. Under the first that passes and is not explosive it does the same for the variance
    (constant, ARCH, GARCH, GJR and EGARCH). A `model` joins the candidates, and its regressors join them all.

    A model that was picked for passing has flattering p-values. Confirm it on new data.

    Parameters
    ----------
    keep_mean : bool, default False
        Check the mean of `model` first, and keep it if it passes.

    Returns
    -------
    ModelSearch
        With the `model`, whether it is `adequate`, and a `table` of what was tried.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> found = mdh.find_model(mdh.simulate("ar2", n=400, seed=1))
    >>> found.model.spelling, found.adequate
    ('ar(2)', True)
    """
    keep_mean = checks.flag("keep_mean", keep_mean)
    return search(as_sample(y), Options.checked(shared), keep_mean=keep_mean, progress=shared.get("progress"))


def search(
    sample: Sample, options: Options, *, keep_mean: bool = False, progress: Progress | None = None
) -> ModelSearch:
    if options.horizon > 1:
        raise InputError("A model describes the next row, so the search needs a horizon of 1 row ahead.")
    walk = _Walk(sample, options, progress)
    return computation(lambda progress: walk.run(keep_mean))(progress=lambda _: walk.advance(0))


class _Walk:
    def __init__(self, sample: Sample, options: Options, progress: Progress | None) -> None:
        self.sample, self.options, self.progress = sample, options, progress
        self.done = 0.0

    def advance(self, share: float) -> None:
        """How many checks it will take is not known, so each takes a share of what is left."""
        self.done += share * (1 - self.done)
        if self.progress:
            self.progress(self.done)

    def run(self, keep_mean: bool) -> ModelSearch:
        given = as_model(self.options.model).mean
        means = Means(self.sample, given.outside.get("regressors"))
        means.add_small(given)
        self.advance(_FITTED)
        tried = _until_one_passes(map(self._try_mean, _shortlist(means, given if keep_mean else None)))
        ranked = means.ranked
        checked = [one for one in tried if one.mean] or [Attempt(ranked[0])]
        mean = min(checked, key=lambda one: (not one.mean_passes, one.candidate.bic))
        chosen, variances = self._with_variance(mean, means.rows)
        by_model = {one.candidate.model: one for one in tried}
        found = ModelSearch(
            chosen=chosen,
            means=tuple(by_model.get(one.model, Attempt(one)) for one in ranked),
            variances=tuple(sorted(variances, key=lambda one: one.candidate.bic)),
            rows=means.rows,
            target=self.options.target,
            asked=self._asked(chosen),
        )
        if not found.mean_adequate:
            return replace(found, left=left_in_the_mean(found.fit, chosen.mean))
        return (
            replace(found, left=left_in_the_variance(found.fit))
            if found.variance_adequate is False
            else found
        )

    def _try_mean(self, one: Candidate) -> Attempt:
        with suppress(InputError):
            one = one if one.fit.model == one.model else replace(one, fit=one.model.fit(self.sample))
            return Attempt(one, mean=self._check(one.fit, MEAN))
        return Attempt(one)

    def _with_variance(self, mean: Attempt, rows: int) -> tuple[Attempt, list[Attempt]]:
        """The choice, and all that was tried. No variance is taken that spoils a mean which had passed."""
        fit = mean.candidate.fit
        if fit.model.mean_only or not mean.is_sound:
            return mean, []
        plain = Candidate(fit.model, fit, fit.bic(min(rows, fit.nobs)))
        tried = {plain: Attempt(plain, mean.mean)}

        def checked(one: Candidate, *, mean_too: bool) -> Attempt:
            with suppress(InputError):  # as when every residual has the same size
                tried[one] = replace(
                    tried[one], variance=tried[one].variance or self._check(one.fit, VARIANCE)
                )
                if mean_too or tried[one].variance_passes:
                    tried[one] = replace(tried[one], mean=tried[one].mean or self._check(one.fit, MEAN))
            return tried[one]

        def spoils(one: Attempt) -> bool:
            return mean.mean_passes and not one.mean_passes

        # Heavy tails alone can lower a GARCH model's BIC, so without clusters the constant goes first.
        calm = clustering(fit.innovations(standardize=True), min(_CLUSTER_LAGS, fit.nobs // 4))[0] > _CLUSTERS
        if calm and checked(plain, mean_too=False).variance_passes:
            return tried[plain], [tried[plain]]
        tried |= {one: Attempt(one) for one in with_variances(fit, rows)}
        # An equation that fits worse than a constant would pass only by blunting the check.
        best = list(by_preference(one for one in tried if one.bic <= plain.bic + NEAR_TIE))[:MOST_VARIANCES]
        attempts = (checked(one, mean_too=False) for one in best)
        chosen = next((one for one in attempts if one.variance_passes and not spoils(one)), None)
        chosen = chosen or checked(best[0], mean_too=True)
        return checked(plain, mean_too=False) if spoils(chosen) else chosen, list(tried.values())

    def _asked(self, chosen: Attempt) -> Verdict | None:
        target = self.options.target
        if target in (MEAN, VARIANCE):
            return chosen.mean if target == MEAN else chosen.variance
        return self._check(chosen.candidate.fit, target)

    def _check(self, fit: Fit, target: Target) -> Verdict:
        options = self.options
        answer = check(
            self.sample,
            model=fit,
            **target.options,
            draws=options.draws,
            multiplier=options.multiplier,
            memory=options.memory,
            seed=options.window or options.seed,
            leverage=options.leverage,
            alpha=options.alpha,
        )
        self.advance(_EACH_CHECK)
        return answer


def _shortlist(means: Means, first: Model | None) -> Iterator[Candidate]:
    """The best by BIC. If those leave something they were too small, so then the best of each kind by AIC."""
    ranked = means.ranked
    kept = [replace(one, imitates_seasons=False) for one in ranked if one.model == first]
    best = [*kept, *islice(by_preference(one for one in ranked if one.model != first), BY_BIC)]
    yield from best
    means.add_large()
    kinds: dict[tuple[str, ...], Candidate] = {}
    for one in sorted(means.ranked, key=lambda one: one.aic):
        if not one.objection and all(one.model != other.model for other in best):
            kinds.setdefault(tuple(part.family for part in one.model.parts), one)
    yield from islice(kinds.values(), BY_AIC)
    imitations = (replace(one, imitates_seasons=False) for one in means.ranked if one.imitates_seasons)
    yield from islice(by_preference(imitations), 1)


def _until_one_passes(attempts: Iterable[Attempt]) -> list[Attempt]:
    tried = []
    for attempt in attempts:
        tried.append(attempt)
        if attempt.mean_passes:
            break
    return tried
