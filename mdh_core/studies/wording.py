"""Results in plain words and printable rows, for the pages and the reports. Everything is plain text."""

from collections.abc import Sequence

from mdh_core.formatting import format_column, format_pvalue
from mdh_core.inference.catalogue import TESTS, Entry
from mdh_core.inference.result import Result, is_borderline

CONSTANT_VARIANCE = (
    "† Assumes a constant variance, and raises false alarms when volatility comes in clusters."
)


def entry_of(result: Result) -> Entry:
    """The catalogue's entry for the test, as it was run."""
    return TESTS[result.test].under(result.settings)


def meaning(result: Result) -> str:
    """What the p-value says and does not say, for a reader who has never met one."""
    chance = (
        f"Chance alone gives a result at least this strong {_how_often(result.pvalue, len(result.draws))}."
    )
    if not result.rejected:
        return f"{chance} That is no proof of absence: a weak pattern can go unnoticed."
    entry = entry_of(result)
    if entry.null.caveat:
        return f"{chance} {entry.null.caveat}"
    if entry.assumes_constant_variance:
        return (
            f"{chance} But this test assumes a constant variance, so compare it with the recommended check."
        )
    asked = result.hypothesis
    if asked.target.is_modelled(result.fit) and not asked.predictors:
        return f"{chance} The model misses something, though the effect may be tiny."
    if asked.predictors or not asked.target.is_location:
        return f"{chance} The effect may still be tiny."
    return f"{chance} Predictable is not the same as profitable: the effect may be tiny."


def _how_often(pvalue: float, draws: int) -> str:
    if pvalue >= 0.095:
        return f"about {min(round(100 * pvalue), 99)} times in 100" if pvalue < 1 else "every time"
    if draws and pvalue <= 1 / (draws + 1):
        return f"about once in {draws + 1:,} tries, or less"
    if pvalue < 0.001:
        return "less than once in 1,000 tries"
    return f"about once in {float(f'{1 / pvalue:.2g}'):,.0f} tries"


def deciding_pvalue(result: Result) -> float:
    """Within a verdict, the adjusted p-value decides."""
    return result.pvalue if result.adjusted_pvalue is None else result.adjusted_pvalue


def outcome(result: Result) -> str:
    pvalue = deciding_pvalue(result)
    word = "Rejected" if pvalue <= result.alpha else "Not rejected"
    return f"{word} (borderline)" if is_borderline(pvalue, result.alpha, len(result.draws)) else word


def result_rows(results: Sequence[Result]) -> list[dict[str, str]]:
    """One row for each test, without the columns that none of them has."""
    statistics = format_column([result.statistic for result in results], "statistic")
    rows = [
        {
            "Test": f"{result.title} †" if entry_of(result).assumes_constant_variance else result.title,
            "p-value": result.pvalue_text,
            "Adjusted p": _optional(result.adjusted_pvalue, len(result.draws)),
            "Outcome": outcome(result),
            "Statistic": statistic,
            "Asymptotic p": _asymptotic(result),
            "Reach": _reach(result),
        }
        for result, statistic in zip(results, statistics, strict=True)
    ]
    return [{name: text for name, text in row.items() if any(other[name] for other in rows)} for row in rows]


def _optional(pvalue: float | None, draws: int) -> str:
    return "" if pvalue is None else format_pvalue(pvalue, draws)


def _asymptotic(result: Result) -> str:
    """Shown beside a lone bootstrap p-value. A verdict makes no use of it."""
    alone = len(result.draws) and result.adjusted_pvalue is None
    return _optional(result.asymptotic_pvalue if alone else None, 0)


def _reach(result: Result) -> str:
    """How far back the test looks."""
    settings = result.settings
    if settings.get("bandwidth"):
        return f"bandwidth {settings['bandwidth']:.3g}"
    if horizons := settings.get("horizons"):
        return f"horizons {', '.join(map(str, horizons))}"
    if spans := settings.get("spans"):
        return f"stretches of up to {max(spans):,} rows"
    lags = settings.get("lags") or settings.get("max_lag")
    if isinstance(lags, list | tuple):
        return f"{'lags' if len(lags) > 1 else 'lag'} {', '.join(map(str, lags))}"
    return "" if not lags else "lag 1" if lags == 1 else f"lags 1 to {lags:,}"


def details(result: Result) -> str:
    """The figures in full, and every setting that was used, by the name it has in Python."""
    figures = {
        "statistic": result.statistic,
        "pvalue": result.pvalue,
        "asymptotic_pvalue": result.asymptotic_pvalue,
    }
    values = figures | {"nobs": result.nobs} | result.settings
    named = (
        f"{name} = {value:.8g}" if isinstance(value, float) else f"{name} = {value}"
        for name, value in values.items()
        if value is not None
    )
    return f"{', '.join(named)}."
