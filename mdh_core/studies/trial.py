"""One test on one of many samples: the engine of rolling windows, screens and simulations.

Whatever goes wrong in the test of one sample is that sample's outcome, and not the end of the study.
"""

import inspect
import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.data.phrases import count, listing
from mdh_core.errors import InputError
from mdh_core.hypothesis import Hypothesis
from mdh_core.inference.catalogue import TESTS, Entry, find_test
from mdh_core.inference.limits import MAX_DRAWS
from mdh_core.inference.multiple_testing import draws_needed, passes, too_few_draws
from mdh_core.inference.ranks import rank_pvalues
from mdh_core.inference.result import Result
from mdh_core.models import Constant, Model
from mdh_core.models.multipliers import WindowSeed
from mdh_core.studies.parallel import job_seeds

Test = str | Callable[..., Any]  # a name in the catalogue, or a function that gives a p-value

MOST_ADDED_DRAWS = 49_999


@dataclass(frozen=True)
class Method:
    """How a p-value came about, as its result tells it. Studies keep these for the methods paragraph."""

    test: str
    title: str
    null: str
    members: tuple["Method", ...]  # the tests that it joins
    draws: int
    split: bool
    choices: tuple[tuple[str, str], ...]  # those of the result's settings that are words
    model_name: str  # as it was asked for, with any outside columns
    modelled: bool  # the model already lets the target depend on the past
    asked: Hypothesis  # less its model, whose outside columns differ from sample to sample

    @classmethod
    def of(cls, result: Result) -> "Method":
        asked, fit = result.hypothesis, result.fit
        return cls(
            test=result.test,
            title=result.title,
            null=result.null,
            members=tuple(map(cls.of, result.members)),
            draws=len(result.draws),
            split=bool(result.settings.get("split")),
            choices=tuple((name, value) for name, value in result.settings.items() if isinstance(value, str)),
            model_name=asked.model.in_words(fit.sample.columns),
            modelled=asked.target.is_modelled(fit),
            asked=replace(asked, model=Constant()),
        )

    @property
    def entry(self) -> Entry:
        return TESTS[self.test].under(dict(self.choices))

    @property
    def model(self) -> str:
        return dict(self.choices).get("model", "constant")

    @property
    def finding(self) -> str:
        """Completes "A series is rejected when there is evidence that ..."."""
        asked = self.asked
        if asked.predictors:
            own = "together with" if asked.jointly else "beyond"
            return (
                f"the past of {listing(asked.predictors)} helps to predict {asked.predicted}, {own} its own"
            )
        return self.entry.null.finding(target=asked.target, horizon=asked.horizon, modelled=self.modelled)

    @property
    def multiplier(self) -> str | None:
        return dict(self.choices).get("multiplier")


@dataclass(frozen=True)
class Trial:
    """What a study keeps of a result: it travels back from a worker, so the draws stay behind."""

    nobs: int
    statistic: float = math.nan
    pvalue: float = math.nan
    draws: int = 0
    note: str = ""  # why there is no p-value, or what to beware of
    method: Method | None = None
    crashed: bool = False  # the test raised an error that does not blame the data
    # For a window that shares its draws: its p-value, then that of each draw.
    ranked: Floats | None = field(default=None, compare=False)
    at_floor: bool = False  # it beat every draw, so more draws could make its p-value smaller
    first_draws: int = 0  # if these were too few, and it was run again with more
    reach: str = ""

    @classmethod
    def of(cls, result: Any, rows: int) -> "Trial":
        pvalue = getattr(result, "pvalue", result)
        if np.size(pvalue) != 1 or not isinstance(pvalue := np.asarray(pvalue).item(), Real):
            raise InputError("The test must return one p-value, or a result with a `pvalue`.")
        if not 0 <= float(pvalue) <= 1:
            raise InputError(f"The test gave {pvalue} for a p-value.")
        statistic = getattr(result, "statistic", math.nan)
        return cls(
            nobs=int(getattr(result, "nobs", rows)),
            statistic=np.asarray(statistic, float).item() if np.size(statistic) == 1 else math.nan,
            pvalue=float(pvalue),
            draws=np.size(getattr(result, "draws", ())),
            note=" ".join(getattr(result, "warnings", ())),
            method=Method.of(result) if isinstance(result, Result) else None,
            at_floor=isinstance(result, Result) and result.at_floor,
            reach=result.reach if isinstance(result, Result) else "",
        )

    @property
    def failed(self) -> bool:
        return math.isnan(self.pvalue)


@dataclass(frozen=True)
class Tester:
    """Any function of a series that returns a p-value, or something that has a `pvalue`."""

    function: Callable[..., Any]
    options: Mapping[str, Any]
    seeded: bool
    among: int = 0  # if set, it adds the draws that an adjustment for so many samples needs

    @classmethod
    def of(cls, test: Test | None, options: Mapping[str, Any], alpha: float) -> "Tester":
        function = function_of(test or "verdict")
        if not isinstance(alpha, Real) or not 0 < alpha < 1:
            raise InputError(f"alpha must lie between 0 and 1, not {alpha!r}.")
        if hasattr(options.get("model"), "residuals"):
            raise InputError(
                "Each sample needs its own fit. Pass the model, such as AR(1), not a fitted one."
            )
        if takes(function, "alpha"):
            options = {**options, "alpha": alpha}
        return cls(function, options, takes(function, "seed"))

    @property
    def entry(self) -> Entry | None:
        """None for a function from outside the catalogue."""
        entry = TESTS.get(self._name)
        return entry.under(self.given) if entry and entry.function is self._bare else None

    @property
    def title(self) -> str:
        return self.entry.title if self.entry else self._name

    @property
    def given(self) -> dict[str, Any]:
        """The options, with any that a `functools.partial` holds."""
        return {**getattr(self.function, "keywords", {}), **self.options}

    @property
    def _bare(self) -> Any:
        return getattr(self.function, "func", self.function)  # see through functools.partial

    @property
    def _name(self) -> str:
        return getattr(self._bare, "__name__", type(self._bare).__name__)

    def run(self, y: Any, seed: int | WindowSeed) -> Trial:
        try:
            return self.run_or_raise(y, seed)
        except InputError as error:
            return Trial(len(y), note=str(error))
        except Exception as error:  # the function may be anyone's, and its failures of any type
            crashed = not isinstance(error, np.linalg.LinAlgError)
            return Trial(len(y), note=f"{type(error).__name__}: {error}", crashed=crashed)

    def run_or_raise(self, y: Any, seed: int | WindowSeed) -> Trial:
        seeding = {"seed": seed} if self.seeded else {}
        run = partial(self.function, y, **self.options, **seeding)
        result, trial = with_enough_draws(run, len(y), self.among if self.entry else 0)
        if not isinstance(seed, WindowSeed):
            return trial
        ranked = rank_pvalues(result.tail.extremity(np.append(result.statistic, result.draws)))
        ranked[0] = trial.pvalue  # a test that rescales its statistic knows its own ties best
        return replace(trial, ranked=ranked)

    def run_on_rows(self, y: Any, seed: int | WindowSeed, rows: slice | np.ndarray) -> Trial:
        part, options = self.on_rows(y, rows)
        return replace(self, options=options).run(part, seed)

    def on_rows(self, y: Any, rows: slice | np.ndarray) -> tuple[Any, dict[str, Any]]:
        """`rows` of `y`, and the options with any data that run beside it cut to match."""
        by_label = isinstance(y, pd.Series | pd.DataFrame)
        options = {name: _cut(name, value, len(y), rows, by_label) for name, value in self.options.items()}
        return y.iloc[rows] if by_label else y[rows], options


def with_enough_draws(run: Callable[..., Result], rows: int, among: int) -> tuple[Result, Trial]:
    """Run a test, and again with more draws if only their number keeps it from passing an adjustment.

    The adjustment is for `among` tests. With 0 it runs once.
    """
    trial = Trial.of(result := run(), rows)
    if not trial.at_floor or passes(np.array(trial.pvalue * among), result.alpha):
        return result, trial
    ties = TESTS[result.test].under(result.settings).ties
    draws = min(draws_needed(result.alpha, among, ties, step=1_000), MOST_ADDED_DRAWS)
    if draws <= trial.draws:
        return result, trial
    result = run(draws=draws)
    return result, replace(Trial.of(result, rows), first_draws=trial.draws)


def added_draws(trials: Sequence[Trial], *nouns: str) -> tuple[str, ...]:
    """A note on the trials that `with_enough_draws` ran again."""
    if not (more := [trial.draws for trial in trials if trial.first_draws]):
        return ()
    first = max(trial.first_draws for trial in trials)
    return (
        f"For {count(len(more), *nouns)}, {first:,} draws could not give a p-value small enough to pass the "
        f"adjustment, so {max(more):,} were made.",
    )


def held_back(trials: Sequence[Trial], rejected: Iterable[bool], alpha: float, ties: int) -> tuple[str, ...]:
    """A warning, if for want of draws some of these trials could not pass the adjustment for their number."""
    tested = [(trial, passed) for trial, passed in zip(trials, rejected, strict=True) if not trial.failed]
    stuck = [trial.draws for trial, passed in tested if trial.at_floor and not passed]
    if not stuck or not too_few_draws(draws := min(stuck), alpha, len(tested), ties):
        return ()
    needed = draws_needed(alpha, len(tested), ties)
    return (
        f"Too few draws. In {len(stuck):,} of the {len(tested):,} tests the data beat all {draws:,} draws "
        "and still failed the adjustment, so a clear pattern may have been missed. "
        + (
            f"Use at least {needed:,} draws, or test fewer."
            if needed <= MAX_DRAWS
            else "Test fewer at a time."
        ),
    )


def function_of(test: Test) -> Callable[..., Any]:
    function = find_test(test).function if isinstance(test, str) else test
    if not callable(function):
        raise InputError(f"test must be a function, such as mddm_test, not {type(test).__name__}.")
    return function


def trial_table(trials: Sequence[Trial], index: pd.Index) -> pd.DataFrame:
    names = ("nobs", "statistic", "pvalue", "note")
    return pd.DataFrame({name: [getattr(trial, name) for trial in trials] for name in names}, index)


def methods_of(trials: Iterable[Trial]) -> tuple[Method, ...]:
    """Each method once, the commonest first."""
    counts = Counter(trial.method for trial in trials if trial.method)
    return tuple(method for method, _ in counts.most_common())


def how_far_back(trials: Iterable[Trial]) -> tuple[str, ...]:
    """A note on how far back the test looked, without which "no evidence" says too much."""
    if not (told := [trial for trial in trials if trial.reach]):
        return ()
    if len({trial.reach for trial in told}) == 1:
        return (f"The test looked {told[0].reach}.",)
    shortest = min(told, key=lambda trial: trial.nobs)
    return (f"In the shortest sample ({shortest.nobs:,} rows) the test looked {shortest.reach}.",)


def trial_seeds(seed: int, count: int, *, stream: Sequence[int] = ()) -> list[int]:
    """Seeds of 32 bits, which users can type to repeat one row of a study."""
    return [word % 2**32 for word in job_seeds(seed, count, stream=stream)]


def takes(function: Callable[..., Any], name: str) -> bool:
    try:
        parameters = inspect.signature(function).parameters
    except ValueError:  # written in C
        return False
    return name in parameters or any(one.kind is one.VAR_KEYWORD for one in parameters.values())


def _cut(name: str, value: Any, length: int, rows: slice | np.ndarray, by_label: bool) -> Any:
    """Cut the data that run beside the series to the same rows, unless the test can match them by index."""
    if isinstance(value, Model):
        return value.map_columns(lambda data: _cut("regressors", data, length, rows, by_label))
    if name not in ("exog", "predictors", "regressors", "variable") or value is None:
        return value
    if by_label and isinstance(value, pd.Series | pd.DataFrame):
        return value
    if np.ndim(value) == 0 or len(value) != length:
        raise InputError(f"{name} must have a row for each of the {length:,} rows of the series.")
    return np.asarray(value)[rows]
