"""Each computation of the first page, keyed by exactly what it depends on.

That is why a change of test does not refit the model, and a change of lag M leaves most plots alone.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import pandas as pd

import mdh_core
from mdh_core.errors import InputError
from mdh_core.inference.catalogue import SHARED_OPTIONS, TESTS
from mdh_core.inference.diagnosis import Diagnosis
from mdh_core.inference.modulus import FrequencyProfile
from mdh_core.inference.profiles import LagProfile
from mdh_core.inference.result import Result
from mdh_core.models import Fit
from mdh_core.studies.settings import Call, Settings
from mdh_ui.jobs import compute, detached_compute, share
from mdh_ui.sources import Chosen

_USUAL_LAGS = 20  # what the lag profiles show unless M is larger
_MOST_LAGS = 60
_FEWEST_M = 10


@dataclass(frozen=True)
class Work:
    """Every method gives None while its computation waits for a button."""

    chosen: Chosen
    settings: Settings
    call: Call
    compute: Callable[..., Any] = compute
    _asked: dict[Hashable, Any] = field(default_factory=dict, init=False)  # a page offers each button once

    def detached(self) -> "Work":
        """The same work for a download, which is made away from the page."""
        return replace(self, compute=detached_compute())

    @property  # on Python 3.11 a cached one holds one lock for all visitors, and this can wait in a queue
    def fit(self) -> Fit | None:
        return self._once(
            ("fit", self.model_key),
            lambda _: self.call.model.fit(self.call.y),
            label="Fitting the model",
            seconds=self.call.model.fit_seconds(len(self.call.y)),
            button="Run the test",
            gate=self._test_key,
        )

    def result(self) -> Result | None:
        if (fit := self.fit) is None:
            return None
        return self._once(
            self._test_key,
            lambda progress: self.call.run(fit=fit, progress=progress),
            label="Testing",
            seconds=self._seconds(self.settings.test, self.call.keywords),
            button="Run the test",
        )

    def share_result(self) -> None:
        """Compute the result for whoever asks later, away from any page."""
        fit = share(("fit", self.model_key), lambda _: self.call.model.fit(self.call.y))
        share(self._test_key, lambda progress: self.call.run(fit=fit, progress=progress))

    def classical(self, name: str) -> Result | None:
        """A classical test with its own defaults, on the same fit."""
        entry = TESTS[name]
        return self._step(entry.function, entry.short, self._seconds(name, self.shared))

    def profile(self, name: str) -> LagProfile | None:
        """`name` is amdcf, adcf or acf."""
        lags = min(self._largest_lag, _MOST_LAGS) if self._largest_lag > _USUAL_LAGS else None
        return self._step(getattr(mdh_core, name), name.upper(), self._profile_seconds(name), lags=lags)

    def spectrum(self) -> FrequencyProfile | None:
        options = {name: self.settings.all_options.get(name) for name in ("kernel", "bandwidth")}
        options["kernel"] = options["kernel"] or "bartlett"
        seconds = 3 * self._seconds("hong_lee_test", self.shared | options)
        return self._step(mdh_core.spectral_modulus, "the spectral modulus", seconds, **options)

    def by_lag(self) -> pd.Series | None:
        if reason := TESTS["mddm_test"].unavailable(self.call.y, self.call.model):
            raise InputError(f"It shows the MDDM test, which does not apply here. {reason}")
        own = TESTS["mddm_test"].defaults | (self.call.keywords if self.settings.test == "mddm_test" else {})
        lags = min(max(_FEWEST_M, self._largest_lag), _MOST_LAGS, len(self.call.y) // 2)
        options = {"lags": lags, "form": own["form"], "norm": own["norm"]}
        exog = {"exog": self.call.keywords["exog"]} if self.settings.exog else {}
        seconds = self._seconds("mddm_test", self.shared | options | exog) * (
            lags if own["form"] == "joint" else 1
        )
        function = partial(mdh_core.pvalues_by_lag, **exog)
        return self._step(function, "the p-value for each M", seconds, self.settings.exog, **options)

    def diagnosis(self, result: Result) -> Diagnosis | None:
        if (amdcf := self.profile("amdcf")) is None or (adcf := self.profile("adcf")) is None:
            return None
        # A rejection by a test of independence, or by one that volatility can fool, says little of the mean.
        rejected = result.rejected if self.settings.entry.shows_predictability else None
        function = partial(mdh_core.diagnose, amdcf=amdcf, adcf=adcf)
        seconds = 2 * self._profile_seconds("amdcf")
        return self._step(function, "the explanation", seconds, len(amdcf.lags), rejected=rejected)

    def suggested_model(self) -> str | None:
        """After a rejection, what the diagnosis would try next. It does not wait for the plots."""
        seconds = 3 * self._profile_seconds("amdcf") + self._profile_seconds("adcf")
        diagnosis = self._step(mdh_core.diagnose, "a suggested model", seconds, rejected=True)
        return diagnosis and diagnosis.next_model

    @cached_property
    def shared(self) -> dict[str, Any]:
        """The options for the plots, which need draws even when the test makes none."""
        shared = {option.name: option.default for option in SHARED_OPTIONS}
        return shared | {
            name: value for name, value in self.call.shared.items() if (name, value) != ("draws", 0)
        }

    def _step(
        self, function: Callable[..., Any], name: str, seconds: float, also: Hashable = None, **options: Any
    ) -> Any:
        """`also` stands in the key for any data that `function` has been given beforehand."""
        if (fit := self.fit) is None:
            raise InputError("The model has not been fitted.")
        keywords = self.shared | options
        return self._once(
            (name, self.model_key, also, *keywords.items()),
            lambda progress: function(self.call.y, model=fit, progress=progress, **keywords),
            label=f"Computing {name}",
            seconds=seconds,
            button=f"Compute {name}",
            can_wait=True,
        )

    def _once(self, key: Hashable, work: Callable[[Any], Any], **how: Any) -> Any:
        if key not in self._asked:
            self._asked[key] = self.compute(key, work, public=self.chosen.source.kind == "example", **how)
        return self._asked[key]

    @cached_property
    def model_key(self) -> Hashable:
        settings = self.settings
        # Other predictors belong here too: they can cost the series some of its dates.
        others = settings.extra_columns and (
            settings.extra_recipe(self.chosen.recipe),
            self.chosen.table.digest,
        )
        return (
            self.call.prepared.digest,
            settings.model,
            settings.regressors,
            settings.threshold_variable,
            others,
        )

    @property
    def question(self) -> Hashable:
        """The test and its options, whatever the model."""
        return self.settings.test, self.settings.exog, frozenset(self.settings.all_options.items())

    @property
    def _test_key(self) -> Hashable:
        return "test", self.model_key, self.question

    @property
    def _largest_lag(self) -> int:
        lags = self.settings.all_options.get("lags", 1)
        return lags if isinstance(lags, int) else max(lags)

    def _seconds(self, test: str, options: dict[str, Any]) -> float:
        rows, columns = self.call.y.shape
        return TESTS[test].seconds(rows, columns, options=options, model=self.call.model, fitted=True)

    def _profile_seconds(self, name: str) -> float:
        """A profile costs about as much as the test that adds up its lags."""
        rows, columns = self.call.y.shape
        lags, draws = min(max(_USUAL_LAGS, self._largest_lag), _MOST_LAGS), self.shared["draws"]
        if name == "adcf":
            options = {"draws": draws, "bandwidth": lags + 1, "max_lag": lags}
            return TESTS["adcv_test"].seconds(rows, columns, options=options)
        each_pair = TESTS["mddm_test"].seconds(rows, options={"draws": draws, "lags": lags})
        return columns**2 * each_pair + self.call.model.redraw_seconds(rows, columns, draws)
