"""The plots of one test: the one list that the page, the command and a reopened file all draw."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from mdh_core.data.source import Source
from mdh_core.errors import InputError
from mdh_core.figures import Panel, fit_panels, lag_pvalue_panel, series_panel
from mdh_core.inference.catalogue import SHARED_OPTIONS, TESTS
from mdh_core.inference.check import as_found
from mdh_core.inference.classical.tabled import Correlogram, RatioResult
from mdh_core.inference.diagnosis import Diagnosis, diagnose
from mdh_core.inference.mddm import pvalues_by_lag
from mdh_core.inference.modulus import spectral_modulus
from mdh_core.inference.predictors import PredictorVerdict
from mdh_core.inference.profiles import DEFAULT_LAGS, LagProfile, acf, adcf, amdcf
from mdh_core.inference.result import Result
from mdh_core.studies.settings import Call, Settings
from mdh_core.studies.single import predictors

Maker = Callable[[], Panel]  # a figure is built only when it has its turn

_PROFILES: dict[str, Callable[..., LagProfile]] = {"amdcf": amdcf, "adcf": adcf, "acf": acf}
_MOST_LAGS = 60
_FEWEST_M = 10
_PATIENCE = 120  # seconds that a report will spend on one plot


@dataclass(frozen=True)
class Step:
    """One computation. On a given series and model, its value depends on `key` alone."""

    name: str
    key: Hashable
    work: Callable[..., Any]  # takes `progress`, and pickles
    seconds: float


@dataclass(frozen=True)
class Plots:
    """`compute` gives a step's value, or None to leave its plot out. A page's remembers what it gave."""

    source: Source
    settings: Settings
    call: Call
    result: Result
    compute: Callable[[Step], Any]

    @classmethod
    def for_report(cls, source: Source, settings: Settings, call: Call, result: Result) -> list[Panel]:
        values: dict[Hashable, Any] = {}
        slow: dict[str, None] = {}

        def compute(step: Step) -> Any:
            if step.seconds > _PATIENCE:
                return slow.setdefault(step.name)
            if step.key not in values:
                values[step.key] = step.work()
            return values[step.key]

        series, *others = (make() for make in cls(source, settings, call, result, compute).makers())
        left_out = f" Not drawn, since a sample this long takes too long: {', '.join(slow)}." if slow else ""
        return [series._replace(caption=series.caption + left_out), *others]

    def makers(self) -> Iterator[Maker]:
        """Every plot that suits the analysis, in order."""
        result = self.result
        yield partial(series_panel, self.call.y)
        if isinstance(result, PredictorVerdict):
            yield from (partial(Panel, *drawn) for drawn in predictors.panels(result))
            return
        if isinstance(result, RatioResult | Correlogram):
            yield result.panel
        if not result.fit.is_raw:
            for drawn in fit_panels(result.fit):
                yield partial(Panel, *drawn)
        for name in (*_PROFILES, "spectrum", "bootstrap", "by_lag", "shape"):
            with suppress(InputError):  # not every plot suits every model or number of columns
                if make := self.maker(name):
                    yield make

    def maker(self, name: str) -> Maker | None:
        """Compute a plot's numbers now."""
        outcome: Any
        match name:
            case "bootstrap":
                return partial(Result.panel, self.result)
            case "by_lag":
                return self._by_lag()
            case "shape":
                diagnosis = self.diagnosis()
                outcome = diagnosis if diagnosis and diagnosis.kind == "mean" else None
            case "spectrum":
                outcome = self._spectrum() if self.call.y.shape[1] == 1 else None
            case _:
                outcome = self._profile(name)
        return None if outcome is None else outcome.panel

    def diagnosis(self) -> Diagnosis | None:
        if (mean := self._profile("amdcf")) is None or (any_kind := self._profile("adcf")) is None:
            return None
        # A rejection by a test of independence, or by one that volatility can fool, says little of the mean.
        result = self.result if self.settings.entry.shows_predictability else None
        about: dict[str, Any] = {"transform": self.call.prepared.recipe.transform, "source": self.source}
        function = partial(diagnose, amdcf=mean, adcf=any_kind, rejected=result, search=False, **about)
        found = result and (result.test, result.statistic, result.pvalue)
        also = len(mean.lags), found, *about.values()
        return self._step(function, "the explanation", 2 * self._profile_seconds("amdcf"), also)

    def _profile(self, name: str) -> LagProfile | None:
        lags = min(self._largest_lag, _MOST_LAGS) if self._largest_lag > DEFAULT_LAGS else None
        found = {} if name == "adcf" else as_found(self.result)
        return self._step(_PROFILES[name], name.upper(), self._profile_seconds(name), lags=lags, **found)

    def _spectrum(self) -> Any:
        given = self.settings.all_options
        options = {"kernel": given.get("kernel") or "bartlett", "bandwidth": given.get("bandwidth")}
        options |= as_found(self.result)
        seconds = 3 * self._seconds("hong_lee_test", **options)
        return self._step(spectral_modulus, "the spectral modulus", seconds, **options)

    def _by_lag(self) -> Maker | None:
        mddm, keywords = TESTS["mddm_test"], self.call.keywords
        if reason := mddm.unavailable(self.call.y, self.result.hypothesis):
            raise InputError(f"It shows the MDDM test, which does not apply here. {reason}")
        own = mddm.defaults | (keywords if self.settings.test == mddm.name else {})
        lags = min(max(_FEWEST_M, self._largest_lag), _MOST_LAGS, len(self.call.y) // 2)
        options = {"lags": lags, "form": own["form"], "norm": own["norm"]}
        exog = {"exog": keywords["exog"]} if self.settings.exog else {}
        seconds = self._seconds(mddm.name, **options, **exog) * (lags if own["form"] == "joint" else 1)
        function = partial(pvalues_by_lag, **exog)
        pvalues = self._step(function, "the p-value for each M", seconds, self.settings.exog, **options)
        alpha, draws = self._shared["alpha"], self._shared["draws"]
        return None if pvalues is None else partial(lag_pvalue_panel, pvalues, alpha, draws)

    def _step(
        self, function: Callable[..., Any], name: str, seconds: float, also: Hashable = None, **options: Any
    ) -> Any:
        """`also` stands in the key for any data that `function` has been given beforehand."""
        fit, keywords = self.result.fit, self._shared | options
        model = fit.model if fit.split else fit  # the bands allow for a model fitted to every row
        work = partial(function, self.call.y, model=model, **keywords)
        return self.compute(Step(name, (name, fit.model.spelling, also, *keywords.items()), work, seconds))

    @cached_property
    def _shared(self) -> dict[str, Any]:
        return plot_options(self.call)

    @property
    def _largest_lag(self) -> int:
        lags = self.settings.all_options.get("lags", 1)
        return lags if isinstance(lags, int) else max(lags)

    def _seconds(self, test: str, **options: Any) -> float:
        given = self._shared | options
        return TESTS[test].seconds(
            *self.call.y.shape, options=given, model=self.result.fit.model, fitted=True
        )

    def _profile_seconds(self, name: str) -> float:
        """A profile costs about as much as the test that adds up its lags."""
        lags = min(max(DEFAULT_LAGS, self._largest_lag), _MOST_LAGS)
        if name == "adcf":
            return self._seconds("adcv_test", bandwidth=lags + 1, max_lag=lags)
        return self._seconds("mddm_test", lags=1 if name == "acf" else lags)


def plot_options(call: Call) -> dict[str, Any]:
    """The shared options of a test, for plots, which need draws even when the test makes none."""
    given = {name: value for name, value in call.shared.items() if (name, value) != ("draws", 0)}
    return {option.name: option.default for option in SHARED_OPTIONS} | given
