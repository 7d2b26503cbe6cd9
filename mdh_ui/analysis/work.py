"""Each computation of the first page, keyed by exactly what it depends on.

That is why a change of test does not refit the model, and a change of lag M leaves most plots alone.
"""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from mdh_core.errors import InputError
from mdh_core.inference.catalogue import TESTS
from mdh_core.inference.causes import causes_behind
from mdh_core.inference.causes.cause import Cause
from mdh_core.inference.diagnosis import Diagnosis, diagnose
from mdh_core.inference.result import Result
from mdh_core.models import Fit
from mdh_core.studies.settings import Call, Settings
from mdh_core.studies.single.plots import Plots, Step, plot_options
from mdh_ui.jobs import begin, compute, share
from mdh_ui.sources import Chosen


@dataclass(frozen=True)
class Work:
    """Every method gives None while its computation waits for a button."""

    chosen: Chosen
    settings: Settings
    call: Call
    _asked: dict[Hashable, Any] = field(default_factory=dict, init=False)  # a page offers each button once

    @property  # on Python 3.11 a cached one holds one lock for all visitors, and this can wait in a queue
    def fit(self) -> Fit | None:
        seconds = self._seconds(self.settings.test, self.call.keywords, fitted=False)
        return self._once(
            ("fit", self.model_key),
            _fitting(self.call),
            label="Fitting the model",
            seconds=seconds - self._seconds(self.settings.test, self.call.keywords),
            button="Run the test",
            gate=self._test_key,
        )

    def result(self) -> Result | None:
        if (fit := self.fit) is None:
            return None
        return self._once(
            self._test_key,
            _given_progress(partial(self.call.run, fit=fit)),
            label="Testing",
            seconds=self._seconds(self.settings.test, self.call.keywords),
            button="Run the test",
        )

    def share_result(self) -> None:
        """Compute the result for whoever asks later, away from any page."""
        fit = share(("fit", self.model_key), _fitting(self.call))
        share(self._test_key, _given_progress(partial(self.call.run, fit=fit)))

    def plots(self, result: Result) -> Plots:
        return Plots(self.chosen.source, self.settings, self.call, result, self._take)

    def causes(self, result: Result) -> tuple[Cause, ...] | None:
        return self._take(self._seeking_causes(result)) if result.rejected else ()

    def begin_plots(self, result: Result, *names: str) -> None:
        """Set the workers to these, so that they are ready when the page reaches them."""
        if result.rejected:  # its causes stand above them
            self._begin(self._seeking_causes(result))
        plots = Plots(self.chosen.source, self.settings, self.call, result, self._begin)
        for name in names:
            with suppress(InputError):  # the plot's own place says why
                plots.maker(name)

    def diagnosis(self, result: Result) -> Diagnosis | None:
        return self.plots(result).diagnosis()

    def classical(self, name: str) -> Result | None:
        """A classical test with its own defaults, on the same fit."""
        entry = TESTS[name]
        return self._on_the_fit(entry.function, entry.short, self._seconds(name, self.shared))

    def suggested_model(self) -> str | None:
        """After a rejection, what the diagnosis would try next. It does not wait for the plots."""
        seconds = 15 * self._seconds("check", self.shared)  # it searches among models
        diagnosis = self._on_the_fit(partial(diagnose, rejected=True), "a suggested model", seconds)
        return diagnosis and diagnosis.next_model

    @cached_property
    def shared(self) -> dict[str, Any]:
        return plot_options(self.call)

    @cached_property
    def model_key(self) -> Hashable:
        """Further columns belong here even if the model has none: they can cost the series some dates."""
        settings, chosen = self.settings, self.chosen
        others = settings.extra_columns and (
            settings.extra_recipe(chosen.recipe),
            settings.predictors,
            tuple(settings.predictor_transforms.items()),
            chosen.table.digest,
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
        settings = self.settings
        others = settings.exog, settings.predictors, tuple(settings.predictor_transforms.items())
        return settings.test, others, frozenset(settings.all_options.items())

    @property
    def _test_key(self) -> Hashable:
        return "test", self.model_key, self.question

    def _on_the_fit(self, function: Callable[..., Any], name: str, seconds: float) -> Any:
        if (fit := self.fit) is None:
            raise InputError("The model has not been fitted.")
        work = partial(function, self.call.y, model=fit, **self.shared)
        return self._take(Step(name, (name, *self.shared.items()), work, seconds))

    def _seeking_causes(self, result: Result) -> Step:
        source, transform = self.chosen.source, self.chosen.recipe.transform
        find = partial(causes_behind, result, transform=transform, source=source)
        return Step("likely causes", ("causes", self.question, source, transform), lambda progress: find(), 0)

    def _take(self, step: Step) -> Any:
        return self._once(
            (self.model_key, step.key),
            _given_progress(step.work),
            label=f"Computing {step.name}",
            seconds=step.seconds,
            button=f"Compute {step.name}",
            can_wait=True,
        )

    def _begin(self, step: Step) -> None:
        key, public = (self.model_key, step.key), self.chosen.source.kind == "example"
        begin(key, _given_progress(step.work), seconds=step.seconds, public=public)

    def _once(self, key: Hashable, work: Callable[[Any], Any], **how: Any) -> Any:
        if key not in self._asked:
            self._asked[key] = compute(key, work, public=self.chosen.source.kind == "example", **how)
        return self._asked[key]

    def _seconds(self, test: str, options: dict[str, Any], *, fitted: bool = True) -> float:
        return TESTS[test].seconds(*self.call.y.shape, options=options, model=self.call.model, fitted=fitted)


def _fitting(call: Call) -> Callable[[Any], Fit]:
    model, y = call.model, call.y
    return lambda _: model.fit(y)


def _given_progress(work: Callable[..., Any]) -> Callable[[Any], Any]:
    return lambda progress: work(progress=progress)
