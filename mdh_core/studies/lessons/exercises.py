"""The topics of an exercise sheet: what a student is asked, and the truths that may hide in their columns."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from mdh_core.arrays import Floats
from mdh_core.studies.analysis import Analysis
from mdh_core.studies.backtest.analysis import BacktestStudy
from mdh_core.studies.processes import simulate
from mdh_core.studies.processes.process import autoregression, lagged
from mdh_core.studies.settings import Settings
from mdh_core.studies.single.analysis import SingleTest

ROWS = 500
_NORMAL_5_PERCENT = 1.6449


@dataclass(frozen=True)
class Truth:
    words: str
    columns: tuple[Floats, ...]


@dataclass(frozen=True)
class Topic:
    """`make(random, kind)` gives a truth. Kind 0 is the null hypothesis, and 1 and 2 are ways to break it."""

    title: str
    columns: tuple[str, ...]  # the tested one first
    make: Callable[[Generator, int], Truth]
    analysis: Analysis[Any]
    task: str
    questions: tuple[str, ...]


def _between(random: Generator, low: float, high: float) -> float:
    return round(random.uniform(low, high), 2)


def _process(random: Generator, name: str, **parameters: float) -> Floats:
    """With a standard deviation of 1, so that its size says nothing of the process."""
    y = simulate(name, n=ROWS, seed=int(random.integers(2**53)), **parameters)
    return y / y.std()


def _price(random: Generator, kind: int) -> Truth:
    alpha, phi = _between(random, 0.05, 0.15), (0, 1, -1)[kind] * _between(random, 0.2, 0.35)
    returns = autoregression(_process(random, "garch", alpha=alpha, beta=0.8), phi)
    pattern = f"{('', 'Momentum', 'Reversal')[kind]}: each return carries over {phi:g} of the last"
    words = f"{pattern if kind else 'The mean is not predictable'}. GARCH volatility, α = {alpha:g}."
    return Truth(words, (100 * np.exp(np.cumsum(returns / returns.std()) / 100),))


def _volatility(random: Generator, kind: int) -> Truth:
    if not kind:
        nu = _between(random, 5, 12)
        words = f"Independent returns with heavy tails: Student's t, {nu:g} degrees of freedom."
        return Truth(words, (_process(random, "iid_student", nu=nu),))
    alpha = _between(random, 0.25, 0.35) if kind == 1 else _between(random, 0.4, 0.6)
    beta = 0.6 if kind == 1 else 0.0
    words = f"Clustered volatility: GARCH with α = {alpha:g} and β = {beta:g}."
    return Truth(words, (_process(random, "garch", alpha=alpha, beta=beta),))


def _model(random: Generator, kind: int) -> Truth:
    first, second = _between(random, 0.4, 0.7), _between(random, -0.45, -0.25)
    if kind == 2:
        words = f"A threshold AR: the slope is {first:g} after a value below 0, and else {second:g}."
        return Truth(words, (_process(random, "threshold_ar", below=first, above=second, threshold=0),))
    y = autoregression(_process(random, "iid_normal"), first, kind * second)
    words = f"An AR(2): {first:g} and {second:g}." if kind else f"An AR(1) with slope {first:g}."
    return Truth(words, (y / y.std(),))


def _lead(random: Generator, kind: int) -> Truth:
    x, slope = _process(random, "ar1", phi=0.2), _between(random, 0.25, 0.4)
    noise = _process(random, "iid_normal")
    if kind:
        y = autoregression(noise + slope * lagged(x, kind), 0.3)
        return Truth(f"X leads Y at lag {kind}, with slope {slope:g}.", (y / y.std(), x))
    y, x = autoregression(noise, 0.3), x + slope * noise
    words = f"X does not lead Y. It shares {slope:g} of Y's shock on the same day."
    return Truth(words, (y / y.std(), x / x.std()))


def _value_at_risk(random: Generator, kind: int) -> Truth:
    spread, shrunk = _between(random, 0.5, 0.6), _between(random, 0.6, 0.72)
    volatility, unrelated = np.exp([spread * _process(random, "ar1", phi=0.95) for _ in range(2)])
    limit = (volatility, shrunk * volatility, 1.2 * unrelated)[kind]
    words = (
        f"A sound VaR, which follows a volatility whose logarithm varies by {spread:g}.",
        f"The VaR is only {shrunk:.0%} of what it should be.",
        f"The VaR misses the volatility, whose logarithm varies by {spread:g}, so exceptions bunch.",
    )[kind]
    columns = (volatility * random.standard_normal(ROWS), _NORMAL_5_PERCENT * limit)
    return Truth(words, tuple(1_000 * column / columns[0].std() for column in columns))


_REPORT = "Copy the answer's first sentence with its p-value. What do you conclude at the 5% level?"
TOPICS = {
    "mean": Topic(
        "Is a price predictable?",
        ("Price",),
        _price,
        SingleTest(settings=Settings("check")),
        "Test the log returns of the column Price: is their mean predictable from their own past?",
        (
            _REPORT,
            "If there is a pattern, at which lag is it, and which way? If not, what has not been proved?",
        ),
    ),
    "variance": Topic(
        "Does volatility cluster?",
        ("Return",),
        _volatility,
        SingleTest(settings=Settings("check", options={"target": "variance"})),
        "Test the column Return as it is: is its variance predictable from its own past?",
        (_REPORT, "Would a predictable variance mean that you could predict gains and losses? Why?"),
    ),
    "model": Topic(
        "Has my model captured it?",
        ("Growth",),
        _model,
        SingleTest(settings=Settings("check", "ar(1)")),
        "Test the column Growth as it is, with an autoregression of order 1 as the model: is the mean "
        "predictable beyond that model?",
        (_REPORT, "If the model is rejected, find one that is not. If it stands, write down its equation."),
    ),
    "predictor": Topic(
        "Does X lead Y?",
        ("Y", "X"),
        _lead,
        SingleTest(settings=Settings("check", predictors=("X",))),
        "Test the column Y as it is: is its mean predictable from X?",
        (_REPORT, "If X helps, at which lag? Would that show that X causes Y?"),
    ),
    "backtest": Topic(
        "Is a value at risk any good?",
        ("Profit and loss", "VaR 95%"),
        _value_at_risk,
        BacktestStudy(var="VaR 95%", level=0.05),
        "Backtest the column VaR 95% against the column Profit and loss, as it is.",
        (_REPORT, "How many exceptions were there, how many should there be, and did they come in bunches?"),
    ),
}
