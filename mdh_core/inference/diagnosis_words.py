"""A diagnosis in words: what was found, and what to try next."""

from collections.abc import Sequence
from dataclasses import dataclass

from mdh_core.data.phrases import in_a_sentence
from mdh_core.hypothesis import VARIANCE, Hypothesis
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.inference.causes.cause import Cause
from mdh_core.inference.search import ModelSearch, search
from mdh_core.inference.search.left_over import name_lags
from mdh_core.inference.verdicts.members import FINDINGS
from mdh_core.models import Model
from mdh_core.threads import Progress

# The first four powers of the past value, and what each looks like in a plot against it.
PATTERNS = {
    "linear": "linear",
    "volatility-in-mean": "U-shaped or arched",
    "skewness-in-mean": "S-shaped",
    "kurtosis-in-mean": "driven by the extremes",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Finding:
    bootstrap: Bootstrap
    kind: str
    lags: list[int]
    clear: bool  # they pass the AMDCF's joint band
    shapes: list[str]  # among PATTERNS
    clusters: bool  # the past predicts the size of the residuals
    overruled: bool  # a test did not reject
    leader: str  # the title of the member that decided a check, if one is known
    predictor: str  # what that member found, if no single lag
    by_the_mean: bool  # a model with no intercept missed the level
    confined: tuple[str, ...]

    @property
    def summary(self) -> str:
        hypothesis, target = self.bootstrap.hypothesis, self.bootstrap.hypothesis.target
        what = "series looks" if self.bootstrap.fit.is_raw else "residuals look"
        if self.kind == "none":
            return f"There is no clear sign of dependence, in {hypothesis.predicted} or otherwise."
        if self.by_the_mean:
            return "The residuals do not average zero, as a model with no intercept claims."
        lags = name_lags(self.lags)
        if self.kind == "volatility" and self.clusters and target != VARIANCE:
            return (
                f"The {what} dependent {'only ' * target.is_location}in volatility: the past predicts the "
                f"size of a move ({lags}), and there is no evidence that it reaches {hypothesis.predicted}."
            )
        if self.kind == "volatility":
            return (
                f"The ADCF finds dependence ({lags}), with no evidence that it is in {hypothesis.predicted}."
            )
        opening = "The test did not reject, but lag by lag the" if self.overruled else "The"
        opening += f" {what} predictable in {'its ' * target.permuted}{target}{hypothesis.ahead}"
        if self.predictor:
            where = f"through {FINDINGS[self.leader]} that no one lag shows: {self.predictor.lower()}"
        else:
            where = (
                f"through {lags}"
                if self.clear
                else f"most at {lags}, though no one lag is decisive in the AMDCF"
            )
        return " ".join([f"{opening}, {where}.", self._shape, *self.confined])

    @property
    def _shape(self) -> str:
        named = self.bootstrap.hypothesis.target.is_location and not self.predictor
        shapes = [shape_in_words(name, of_a_mean=named) for name in self.shapes]
        if shapes:
            return f"The pattern is {in_a_sentence(shapes)}."
        return (
            f"The check found {FINDINGS[self.leader]}."
            if self.leader and not self.predictor
            else "It has no simple shape."
        )


def shape_in_words(name: str, *, of_a_mean: bool) -> str:
    """The names from Hong and Lee's tests describe a mean only."""
    return PATTERNS[name] + f" ({name})" * (of_a_mean and name != "linear")


def advise(
    finding: Finding, causes: Sequence[Cause], *, searching: bool, progress: Progress | None
) -> tuple[str, Model | None]:
    """A mean that passed is kept, and only its variance is searched for."""
    bootstrap, said, model = finding.bootstrap, [], None
    if finding.kind == "none":
        return "Nothing here calls for another model.", None
    if causes:
        said.append(
            f"This may come from {', or from '.join(cause.name for cause in causes)}. Rule that out first, "
            "and go on only if the dependence is real."
        )
    if bootstrap.hypothesis.horizon > 1:
        said.append("A model describes the next row, so look 1 row ahead to search for one.")
    elif searching:
        keep = keeps_mean(finding.kind, bootstrap.hypothesis)
        found = search(bootstrap.sample, bootstrap.options, keep_mean=keep, progress=progress)
        sentence, model = next_step(found, bootstrap.fit.model)
        said.append(sentence)
    return " ".join(said), model


def keeps_mean(kind: str, hypothesis: Hypothesis) -> bool:
    """Whether a diagnosis of this `kind` leaves the model's mean unchallenged."""
    return kind != "mean" or not hypothesis.target.is_location


def next_step(found: ModelSearch, current: Model) -> tuple[str, Model | None]:
    """What the search means for someone who has fitted `current`, and any model to try in its place."""
    rest = " ".join(found.left)
    if not found.mean_adequate:
        closest = "This one is the closest" if found.model == current else f"The closest is {found.name}"
        said = f"No model on offer captures all of the mean. {closest}. {rest}"
    elif found.model != current:
        parts = "the mean or the variance" if found.variance_adequate else "the mean"
        said = f"A search finds a model whose check sees nothing left in {parts}: {found.name}."
    elif found.variance_adequate is False:
        said = (
            "The mean needs nothing more, and its check allows for changing volatility. No model on offer "
            f"captures all of the variance as well. {rest}"
        )
    else:
        said = "A search finds no better model on offer than this one, whose mean passes the check."
    return said.strip(), None if found.model == current else found.model
