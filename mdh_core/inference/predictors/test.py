"""Tests each predictor's level and news, and joins them with Holm's adjustment."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.data.phrases import count, listing, quoted
from mdh_core.errors import InputError
from mdh_core.inference.asymptotics import chi_square_tail
from mdh_core.inference.bootstrap import Bootstrap, most_cautious
from mdh_core.inference.draws import is_skewed
from mdh_core.inference.limits import MOST_PREDICTORS
from mdh_core.inference.multiple_testing import adjusted, passes, too_few_draws
from mdh_core.inference.options import Options, Shared, lag_list, lag_setting
from mdh_core.inference.predictors.level import Ivx, granger, with_intercept
from mdh_core.inference.predictors.news import News
from mdh_core.inference.predictors.pattern import Pattern
from mdh_core.inference.predictors.result import NOT_CAUSE, PredictorVerdict, closing_hours_warnings
from mdh_core.inference.ranks import Tail
from mdh_core.inference.result import Result, Verdict
from mdh_core.inference.verdicts.min_p import MinP
from mdh_core.models import AR
from mdh_core.models.sample import Data, Sample, as_numbers, as_sample, column_names, first_collinear

OWN_PAST = AR("bic")
_FEWEST_ROWS = 30


def check_predictors(
    y: Data, predictors: Data, *, lags: int | Sequence[int], **shared: Unpack[Shared]
) -> PredictorVerdict:
    """`check`, given predictors. With no model, the series' own past is an autoregression chosen by BIC."""
    sample, options = as_sample(y), Options.checked(shared)
    outside = _aligned(predictors, sample)
    options = replace(options, model=OWN_PAST) if shared.get("model") is None else options
    bootstrap = Bootstrap(sample, options, predictors=outside.names)
    news = News(bootstrap, outside.values, lag_list(lags, sample.rows))
    by_kind = bootstrap.by_kind(news)
    tests = {
        name: _Test(bootstrap, news, by_kind, outside, place) for place, name in enumerate(outside.names)
    }

    table = pd.DataFrame([test.row for test in tests.values()], pd.Index(outside.names, name="predictor"))
    table.insert(1, "adjusted_pvalue", holm := adjusted(table["pvalue"].to_numpy(), "holm"))
    helping = table[passes(holm, options.alpha)].sort_values("pvalue", kind="stable").index
    patterns = {name: tests[name].pattern() for name in helping}
    whole = _whole(bootstrap, tests[str(table["pvalue"].idxmin())], holm.min(), patterns)
    results = (
        replace(test.result(), adjusted_pvalue=p) for test, p in zip(tests.values(), holm, strict=True)
    )
    return PredictorVerdict(
        **vars(whole),
        results=tuple(results),
        table=table,
        patterns=patterns,
        predictors=pd.DataFrame(outside.values, sample.index, list(outside.names)),
        lags=news.lags,
        curves={name: test.curves for name, test in tests.items()},
    )


class _Test:
    """Of one predictor. Its p-value is twice the smaller of those of its level and its news."""

    def __init__(
        self, bootstrap: Bootstrap, news: News, by_kind: Floats, outside: Sample, place: int
    ) -> None:
        self.bootstrap, self.name, self.lags = bootstrap, outside.names[place], news.lags
        self.y, self.x, self.news = (
            bootstrap.sample.values[:, 0],
            outside.values[:, place],
            news.values[place],
        )
        fit, first = bootstrap.fit, 0 if bootstrap.start else 1  # the first row has no x before it
        self.level = Ivx.of(fit.errors[first:, 0], self.x, with_intercept(fit.gradient[first:]))
        # Rare large values that happen to miss the predictor's extremes make the robust variance too small.
        self.wald = self.level.cautious_wald if is_skewed(fit.errors) else self.level.robust_wald
        self.level_pvalue = max(chi_square_tail(self.wald, 1), np.finfo(float).tiny)
        values = most_cautious(news.statistics(by_kind, place), lambda one: _ranked(one).pvalue)
        self.ranking = _ranked(values)
        self.pvalue = min(1.0, 2 * self.level_pvalue, 2 * self.ranking.pvalue)
        self.curves = news.curves(by_kind, place, bootstrap.options.alpha)

    @property
    def row(self) -> dict[str, float]:
        plain = Ivx.of(self.y[1:] - self.y.mean(), self.x, with_intercept(np.empty((len(self.y) - 1, 0))))
        granger_f, granger_pvalue = granger(self.y, self.x, self.lags)
        return {
            "pvalue": self.pvalue,
            "level_pvalue": self.level_pvalue,
            "news_pvalue": self.ranking.pvalue,
            "ivx_slope": plain.slope,
            "ivx_wald": plain.wald,
            "ivx_pvalue": max(chi_square_tail(plain.wald, 1), np.finfo(float).tiny),
            "granger_f": granger_f,
            "granger_pvalue": granger_pvalue,
        }

    def pattern(self) -> Pattern:
        if 2 * self.ranking.pvalue > self.bootstrap.options.alpha:
            return Pattern.of_level(self.level.slope)
        return Pattern.of_news(self.bootstrap.observed[:, 0], self.news, self.lags, self.curves)

    @property
    def values(self) -> Floats:
        """The smaller p-value, then the draws' if they decided it."""
        drawn = self.ranking.smallest[1:] if self.ranking.pvalue <= self.level_pvalue else []
        return np.append(self.pvalue / 2, drawn)

    def result(self) -> Verdict:
        hypothesis = replace(self.bootstrap.hypothesis, predictors=(self.name,))
        own = {"lags": lag_setting(self.lags)}

        def part(title: str, values: Floats, **details: Any) -> Result:
            return self.bootstrap.result("check", title, values, own, hypothesis=hypothesis, **details)

        level = part("Its level (IVX)", np.array([self.wald]), pvalue=self.level_pvalue, reach="")
        news = part("Its news", self.ranking.smallest, tail=Tail.LOWER)
        whole = part(self.name, self.values, pvalue=self.pvalue, tail=Tail.LOWER)
        return Verdict(**vars(whole), results=(level, news))


def _ranked(values: Floats) -> MinP:
    return MinP(values, News.PENALTIES, break_ties=True)


def _whole(bootstrap: Bootstrap, strongest: _Test, pvalue: float, patterns: dict[str, Pattern]) -> Result:
    hypothesis, fit, options = bootstrap.hypothesis, bootstrap.fit, bootstrap.options
    warnings = too_few_draws(options.draws, options.alpha, 2 * len(hypothesis.predictors))
    if any(1 in pattern.lags for pattern in patterns.values()):
        warnings += closing_hours_warnings(fit.sample.index)
    notes: tuple[str, ...] = ()
    if fit.start or fit.fitted_orders or fit.model.chooses_order or fit.model.non_negative:
        notes = (f"The series' own past is allowed for by the model: {fit.label}.",)
    else:
        warnings += (
            "The model's mean has no lags, so a predictor can take the credit for a pattern in the series' "
            "own past. Choose an autoregression with its order by BIC.",
        )
    if patterns:
        notes += (
            "A predictor that is made from the series, or shares its seasons or trend, can take the credit "
            "for what the model misses. If the series has seasons, give the model seasonal means.",
        )
    result = bootstrap.result(
        "check",
        "Check of predictors",
        strongest.values,
        {"lags": lag_setting(strongest.lags), "predictors": list(hypothesis.predictors)},
        pvalue=pvalue,
        tail=Tail.LOWER,
        claim=hypothesis.claim(fit, tuple(patterns)),
        warnings=warnings,
        notes=notes,
    )
    if not patterns:
        return result
    return result.qualified(patterns[strongest.name].sentence(strongest.name, fit.sample.names[0]), NOT_CAUSE)


def _aligned(predictors: Any, sample: Sample) -> Sample:
    """The predictors on the rows of the series. Each is read alone, so that an error names it."""
    if isinstance(predictors, str):
        raise InputError(f"Give the predictor's values and not its name, as in frame[{quoted(predictors)}].")
    if isinstance(predictors, Mapping):
        columns = list(predictors.values())
        names = tuple(map(str, predictors))
    elif isinstance(predictors, pd.DataFrame):
        columns = [predictors.iloc[:, place] for place in range(predictors.shape[1])]
        names = column_names(predictors, "x")
    else:
        names = column_names(predictors, "x")
        columns = [predictors] if len(names) == 1 else list(as_numbers(predictors, "the predictors").T)
    if not 0 < len(names) <= MOST_PREDICTORS:
        raise InputError(f"Give from 1 to {MOST_PREDICTORS} predictors, not {len(names):,}.")
    if repeated := sorted({name for name in names if names.count(name) > 1}):
        raise InputError(f"Two predictors are called {listing(repeated)}. Rename one, or leave it out.")
    sample.require_rows(_FEWEST_ROWS, f"a test of {listing(names)} as a predictor")
    values = []
    for name, column in zip(names, columns, strict=True):
        role = f"the predictor {quoted(name)}"
        read = sample.alongside(column, role, strict=True)
        read.require_one_column(f"The predictor {quoted(name)}")
        values.append(x := read.values[:, 0])
        if not np.ptp(x[:-1]):
            raise InputError(f"The predictor {quoted(name)} is constant until its last row. Leave it out.")
        if (shift := _shift_of_copy(sample.values[:, 0], x)) is not None:
            moved = f", {count(abs(shift), 'row')} {'earlier' if shift > 0 else 'later'}" if shift else ""
            raise InputError(
                f"The predictor {quoted(name)} is the series itself{moved}. Choose another column."
            )
    return Sample(np.column_stack(values), sample.index, names)


def _shift_of_copy(y: Floats, x: Floats) -> int | None:
    """The k for which x_t is y_{t-k} in other units, if there is one."""
    from scipy.signal import correlate

    rows, half = len(y), len(y) // 2
    # Changes have a sharp peak at the right shift, even where levels wander.
    moves = [np.diff(series) - np.diff(series).mean() for series in (x, y)]
    nearby = np.abs(correlate(*moves))[rows - 2 - half : rows - 1 + half]
    for shift in (0, int(nearby.argmax()) - half):
        both = np.column_stack(
            [y[max(-shift, 0) : rows - max(shift, 0)], x[max(shift, 0) : rows - max(-shift, 0)]]
        )
        if np.ptp(both, axis=0).all() and first_collinear(both - both.mean(axis=0)) is not None:
            return shift
    return None
