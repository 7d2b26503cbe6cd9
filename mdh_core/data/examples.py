"""Real series that arch and statsmodels install, each with an analysis to start from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

from mdh_core.data.phrases import quoted
from mdh_core.data.prepare import Recipe
from mdh_core.data.table import Table
from mdh_core.errors import InputError


@dataclass(frozen=True)
class Example:
    """`model` is a model's short spelling, and `test` the name of a test function.

    It opens on the question of its `predictors` (each with its transform), of its column of `forecasts` made
    `horizon` rows ahead, or of its column `value_at_risk` at `level`; or else on that of its own past.
    """

    title: str
    credit: str
    description: str
    load: Callable[[], pd.DataFrame]
    recipe: Recipe
    model: str = "constant"
    test: str = "verdict"
    meanings: Mapping[str, str] = field(default_factory=dict)  # of the columns whose names are codes
    predictors: Mapping[str, str] = field(default_factory=dict)
    forecasts: str | None = None
    horizon: int = 1
    value_at_risk: str | None = None
    level: float = 0.01

    def title_for(self, columns: Sequence[str]) -> str:
        words = [self.meanings[name] for name in columns if name in self.meanings]
        return f"{self.title}: {', '.join(words)}" if len(words) == len(columns) <= 3 else self.title

    @property
    def credit_note(self) -> str:
        return f"Source: {self.credit}."


def _installed(package: str, path: str) -> pd.DataFrame:
    """Read a package's data file without importing the package, which would take seconds."""
    spec = find_spec(package)
    file = Path(spec.origin).parent / path if spec and spec.origin else None
    if file is None or not file.is_file():
        raise InputError(f"This example comes with the package {package}. Install it, or choose other data.")
    return pd.read_csv(file, na_values=".")


def _arch(name: str, date_format: str = "%m/%d/%Y") -> pd.DataFrame:
    frame = _installed("arch", f"data/{name}/{name}.csv.gz")
    return frame.set_index(pd.to_datetime(frame.pop("Date").astype(str), format=date_format))


def _daily_range() -> pd.DataFrame:
    prices = _arch("sp500")
    return pd.DataFrame({"Range": 100 * np.log(prices["High"] / prices["Low"])})


def _sunspots() -> pd.DataFrame:
    frame = _installed("statsmodels", "datasets/sunspots/sunspots.csv")
    years = pd.to_datetime(frame["YEAR"].astype(str), format="%Y")
    return pd.DataFrame({"Sunspots": frame["SUNACTIVITY"]}).set_index(years)


def _macro() -> pd.DataFrame:
    frame = _installed("statsmodels", "datasets/macrodata/macrodata.csv")
    parts = pd.DataFrame({"year": frame.pop("year"), "month": 3 * frame.pop("quarter") - 2, "day": 1})
    return frame.set_index(pd.to_datetime(parts))


def _markets() -> pd.DataFrame:
    closes = {"S&P 500": _arch("sp500")["Adj Close"], "NASDAQ": _arch("nasdaq")["Adj Close"]}
    return pd.DataFrame(closes).assign(**{"WTI oil": _arch("wti")["DCOILWTICO"]})


def _investment() -> pd.DataFrame:
    names = {"realinv": "Investment", "realcons": "Consumption", "tbilrate": "Treasury bill rate"}
    return _macro()[list(names)].rename(columns=names)


def _percent_returns() -> pd.Series:
    return 100 * _arch("sp500")["Adj Close"].pct_change().dropna()


def _volatility_forecasts() -> pd.DataFrame:
    """Each Friday: the yearly volatility over the past four weeks, and the VIX as those weeks began."""
    squares = (_percent_returns() ** 2).resample("W-FRI").agg(["sum", "count"]).iloc[:-1].rolling(4).sum()
    realised = np.sqrt(252 * squares["sum"] / squares["count"])
    vix = _arch("vix")["vix"].resample("W-FRI").last().shift(4)
    return pd.DataFrame({"Realised volatility": realised, "VIX forecast, 4 weeks ahead": vix}).dropna()


def _historical_simulation() -> pd.DataFrame:
    returns = _percent_returns()
    loss = -returns.rolling(250).quantile(0.01).shift()
    return pd.DataFrame({"Return": returns, "VaR 99%": loss}).dropna()


_MACRO = "FRED and the US Bureau of Labor Statistics, through statsmodels"
_YAHOO = "Yahoo Finance, through the arch package"
EXAMPLES = {
    "sp500": Example(
        "S&P 500, daily",
        _YAHOO,
        "Daily prices, 1999-2018. Do past returns help to predict the next one?",
        lambda: _arch("sp500"),
        Recipe(("Adj Close",), "log_return"),
    ),
    "nasdaq": Example(
        "NASDAQ, daily",
        _YAHOO,
        "Daily prices of the NASDAQ Composite, 1999-2018, through the dot-com boom and bust.",
        lambda: _arch("nasdaq"),
        Recipe(("Adj Close",), "log_return"),
    ),
    "wti": Example(
        "WTI crude oil, daily",
        "US Energy Information Administration and FRED, through the arch package",
        "Daily spot prices, 1986-2019, with gaps on holidays.",
        lambda: _arch("wti").set_axis(["WTI"], axis=1),
        Recipe(("WTI",), "log_return"),
    ),
    "factors": Example(
        "Fama-French factors, monthly",
        "Kenneth French's data library, through the arch package",
        "Monthly returns in percent on the market, size and value factors, 1926-2018.",
        lambda: _arch("frenchdata", "%Y%m"),
        Recipe(("Mkt-RF",)),
        meanings={"Mkt-RF": "the market", "SMB": "size", "HML": "value", "RF": "the risk-free rate"},
    ),
    "yields": Example(
        "Two bond yields, monthly",
        "Moody's and FRED, through the arch package",
        "AAA and BAA corporate yields, 1919-2018. Does a VAR capture how they move together?",
        lambda: _arch("default"),
        Recipe(("AAA", "BAA"), "difference"),
        model="ar(2)",
    ),
    "sunspots": Example(
        "Sunspots, yearly",
        "National Geophysical Data Center, through statsmodels",
        "Yearly sunspot numbers, 1700-2008. Is a linear autoregression enough for the solar cycle?",
        _sunspots,
        Recipe(("Sunspots",)),
        model="ar(9)",
    ),
    "macro": Example(
        "US economy, quarterly",
        _MACRO,
        "Output, consumption, prices and rates, 1959-2009. Is the growth of consumption unpredictable?",
        _macro,
        Recipe(("realcons",), "log_return"),
        meanings={
            "realgdp": "real output",
            "realcons": "real consumption",
            "realinv": "real investment",
            "realgovt": "real government spending",
            "realdpi": "real disposable income",
            "cpi": "consumer prices",
            "m1": "the money stock",
            "tbilrate": "the Treasury bill rate",
            "unemp": "the unemployment rate",
            "pop": "the population",
            "infl": "inflation",
            "realint": "the real interest rate",
        },
    ),
    "range": Example(
        "S&P 500 high-low range, daily",
        _YAHOO,
        "100 × log(high / low), 1999-2018: a positive series for the multiplicative error model.",
        _daily_range,
        Recipe(("Range",), start="2017-01-01"),
        test="mem_test",
    ),
    "markets": Example(
        "Shares and oil, daily",
        "Yahoo Finance, the US Energy Information Administration and FRED, through the arch package",
        "The S&P 500, the NASDAQ Composite and WTI oil side by side, 1999-2018.",
        _markets,
        Recipe(("S&P 500", "NASDAQ", "WTI oil"), "log_return"),
    ),
    "investment": Example(
        "US investment and consumption, quarterly",
        _MACRO,
        "US quarters, 1959-2009. Does the growth of consumption help to predict that of investment?",
        _investment,
        Recipe(("Investment",), "log_return"),
        predictors={"Consumption": "log_return"},
    ),
    "vix": Example(
        "VIX forecasts of volatility, weekly",
        _YAHOO,
        "Weekly, 2014-2018: the S&P 500's volatility over four weeks, in percent a year, and the VIX as "
        "those weeks began. Is the VIX a good forecast?",
        _volatility_forecasts,
        Recipe(("Realised volatility",)),
        forecasts="VIX forecast, 4 weeks ahead",
        horizon=4,
    ),
    "value_at_risk": Example(
        "S&P 500 value at risk, daily",
        _YAHOO,
        "Daily returns in percent, 2000-2018, and the 99% value at risk from the 250 days before each "
        "(historical simulation). Is it exceeded on 1% of days, and at random?",
        _historical_simulation,
        Recipe(("Return",)),
        value_at_risk="VaR 99%",
    ),
}


def load_example(key: str) -> Table:
    """Load real data that the arch and statsmodels packages install. No network is needed.

    Parameters
    ----------
    key : str
        "sp500", "nasdaq", "range", "wti" or "markets" (daily); "factors" or "yields" (monthly); "macro"
        (quarterly); "sunspots" (yearly). With a second column: "investment" (a predictor), "vix" (forecasts
        four weeks ahead) or "value_at_risk".

    Returns
    -------
    Table
        The data before any transform. Its note credits the source.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> table = mdh.load_example("sp500")
    >>> mdh.prepare(table.frame, mdh.propose(table)).description
    'Log returns of Adj Close, 1999-01-05 to 2018-12-31, 5,030 observations'
    """
    if key not in EXAMPLES:
        raise InputError(f"Unknown example {quoted(key)}. Choose one of: {', '.join(EXAMPLES)}.")
    example = EXAMPLES[key]
    frame = example.load().astype(float).rename_axis("Date")
    return Table(frame, example.recipe.columns[0], (example.credit_note,))
