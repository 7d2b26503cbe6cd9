"""The tables, plots and sentences of a test of predictors."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from mdh_core.data.phrases import count, in_a_sentence
from mdh_core.errors import InputError
from mdh_core.figures import Panel
from mdh_core.formatting import level, stated_pvalue
from mdh_core.inference.catalogue import REFERENCES
from mdh_core.inference.predictors import PredictorVerdict
from mdh_core.inference.predictors.pattern import Pattern, Shape
from mdh_core.inference.predictors.test import OWN_PAST
from mdh_core.models import Model
from mdh_core.studies.findings import CaptionedTable, Paragraph
from mdh_core.studies.forecasts.check import forecast_check
from mdh_core.studies.forecasts.result import ForecastCheck

_MOST_SHOWN = 4
_PERSISTENT = 0.5
_LAST_LEVEL = Pattern(Shape.LEVEL, (1,), (0,))
_HEADINGS = {
    "pvalue": "p-value",
    "adjusted_pvalue": "Adjusted p",
    "ivx_slope": "IVX slope",
    "ivx_wald": "IVX Wald",
    "ivx_pvalue": "IVX p",
    "granger_f": "Granger F",
    "granger_pvalue": "Granger p",
}


def numbers(result: PredictorVerdict) -> pd.DataFrame:
    """What a saved file and a CSV keep."""
    return result.table.assign(nobs=result.nobs).reset_index()


def shown(result: PredictorVerdict) -> list[str]:
    """The predictors that get plots and forecasts: those that help, or else the one that came nearest."""
    return list(result.patterns)[:_MOST_SHOWN] or [result.strongest]


def tables(result: PredictorVerdict) -> Iterator[CaptionedTable]:
    yield main_table(result)
    with suppress(InputError):  # too few rows are left for forecasts
        yield gain_table(result, gains(result))
    parts = result.table[["level_pvalue", "news_pvalue", "pvalue"]].reset_index()
    yield CaptionedTable(
        "The two tests of each predictor",
        parts.set_axis(["Predictor", "Level p", "News p", "p-value"], axis=1),
        finding="A predictor's p-value is twice the smaller of those of its level and its news.",
        appendix=True,
    )


def panels(result: PredictorVerdict) -> Iterator[Panel]:
    for name in shown(result):
        yield from result.lag_panels(name)
    with suppress(InputError):
        yield from gain_panels(gains(result))


def main_table(result: PredictorVerdict) -> CaptionedTable:
    table, patterns = result.table, result.patterns
    frame = table[list(_HEADINGS)].rename(columns=_HEADINGS)
    frame.insert(2, "Helps", [patterns[name].summary if name in patterns else "No" for name in table.index])
    finding = " ".join(result.sentences) or f"No predictor passes at the {level(result.alpha)}."
    textbook = table[["ivx_pvalue", "granger_pvalue"]].min(axis=1) <= result.alpha
    if doubted := [name for name in table.index[textbook] if name not in patterns]:
        finding += (
            f" A textbook test rejects for {in_a_sentence(doubted)}, but such tests raise false alarms under "
            "changing volatility, Granger's with a persistent predictor too, and IVX when the series' own "
            f"past matters.{' Nor are they adjusted for their number.' * (len(table) > 1)}"
        )
    notes = (
        f"Null hypothesis: {result.null}",
        "The adjusted p allows for all the rows (Holm). The IVX figures are for the last value alone, and "
        f"Granger's for {count(len(result.lags), 'lag')} of each series. Both assume a constant variance.",
    )
    return CaptionedTable("Predictors", frame.rename_axis("Predictor").reset_index(), notes, finding=finding)


def gains(result: PredictorVerdict) -> dict[str, ForecastCheck]:
    """Forecasts with each predictor that is shown, against those of the same model without it."""
    return {name: _gain(result, name) for name in shown(result)}


def gain_table(result: PredictorVerdict, checks: dict[str, ForecastCheck]) -> CaptionedTable:
    rows = [
        {
            "Predictor": name,
            "Uses": result.patterns.get(name, _LAST_LEVEL).summary,
            "Gain (%)": 100 * check.r2,
            "From": 100 * check.interval[0],
            "To": 100 * check.interval[1],
            "p-value": check.pvalue,
            "Forecasts": check.nobs,
        }
        for name, check in checks.items()
    ]
    name, first = next(iter(checks.items()))
    finding = (
        f"Out of sample, adding {name} to {result.series}'s own past {'cut' if first.r2 > 0 else 'raised'} "
        f"the squared error of the forecasts by {100 * abs(first.r2):.2g}% ({stated_pvalue(first.pvalue)})."
    )
    notes = (
        "Each row was forecast from the rows before it, once a third had passed. The gain is the share of "
        f"squared error saved, with a {100 * (1 - result.alpha):g}% interval. The p-value is that of "
        f"{REFERENCES['clark2007'].short}.",
    )
    warnings: tuple[str, ...] = ()
    if result.patterns or len(result.table) > 1:
        warnings = ("What these forecasts use was picked on the whole sample, which flatters the gain.",)
    decimals = dict.fromkeys(("Gain (%)", "From", "To"), 2)
    return CaptionedTable(
        "Gain over the series' own past",
        pd.DataFrame(rows),
        notes,
        warnings,
        finding=finding,
        decimals=decimals,
        test="",
    )


def gain_panels(checks: dict[str, ForecastCheck]) -> Iterator[Panel]:
    for name, check in checks.items():
        yield check.panel()._replace(title=f"The running gain from {name}")


def method_sentences(result: PredictorVerdict) -> Iterator[str | Paragraph]:
    short = {key: work.short for key, work in REFERENCES.items()}
    yield (
        "Each predictor was given two tests, and its p-value was twice the smaller of theirs. "
        f"These were adjusted for their number by the method of {short['holm1979']}."
    )
    yield Paragraph(
        f"The residuals were regressed on the predictor's last value by the IVX method of "
        f"{short['kostakis2015']}, which is valid however persistent the predictor is. The variance was made "
        "robust to changing volatility.",
        heading="Level",
        formula=r"W = \frac{(\sum \tilde Z_t e_t)^2}{\sum \tilde Z_t^2 e_t^2 + K}",
        symbols=r"The instrument is $Z_t = (1 - n^{-0.95}) Z_{t-1} + x_{t-1} - x_{t-2}$, $\tilde Z$ is "
        "what the model's regressors leave of it, and $K$ corrects for correlated shocks. The law is "
        "chi-square with one degree of freedom.",
    )
    yield Paragraph(
        f"A predictor's news was its residual on the current value of {result.series} and on past values of "
        f"both. The model's residuals were tested against the news at {_lags(result)}, by the MDDM test of "
        f"{short['wang2022']} and by the largest robust t-ratios of the news and of its size. These were "
        f"joined as in {short['westfall1993']}, on {result.settings['draws']:,} bootstrap draws with seed "
        f"{result.settings['seed']}.",
        heading="News",
    )
    yield Paragraph(f"The F test of {short['granger1969']} and the plain IVX test are shown for comparison.")


def _lags(result: PredictorVerdict) -> str:
    lags = result.lags
    return f"lags 1 to {len(lags)}" if lags[-1] == len(lags) > 1 else f"lag {in_a_sentence(lags)}"


def _gain(result: PredictorVerdict, name: str) -> ForecastCheck:
    pattern, x = result.patterns.get(name, _LAST_LEVEL), result.predictors[name].reset_index(drop=True)
    if pattern.in_news and x.autocorr() > _PERSISTENT:  # its changes are then nearer to its surprises
        x = x.diff().fillna(0)
    forms = {"level": x, "size": (x - x.expanding().mean()).abs()}
    used = {Shape.LEVEL: ["level"], Shape.SIZE: ["size"], Shape.BEND: list(forms)}[pattern.shape]
    terms = pd.DataFrame({f"{form} {lag}": forms[form].shift(lag) for form in used for lag in pattern.lags})
    sample, first = result.fit.sample, max(pattern.lags)
    own = _with_room_for_regressors(result.hypothesis.model, terms)
    own = own.map_columns(lambda columns: sample.alongside(columns, "the regressors").values[first:])
    earlier = pd.DataFrame(own.outside.get("regressors"))
    larger = own.with_columns(
        regressors=pd.concat([earlier, terms[first:].reset_index(drop=True)], axis=1).to_numpy()
    )
    y = pd.Series(sample.values[first:, 0], sample.index[first:], name=result.series)
    check = forecast_check(y, larger, benchmark=own, returns=None, alpha=result.alpha)
    return replace(check, benchmark=f"those from {result.series}'s own past")


def _with_room_for_regressors(model: Model, terms: pd.DataFrame) -> Model:
    """The model's mean, or else the usual autoregression."""
    try:
        model.mean.with_columns(regressors=terms)
    except InputError:
        return OWN_PAST
    return model.mean
