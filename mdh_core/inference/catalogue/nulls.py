"""The kinds of null hypothesis, and the words that pages, reports and plots use for each."""

from dataclasses import dataclass

from mdh_core.hypothesis import MEAN, Hypothesis, Target, target_named


@dataclass(frozen=True, kw_only=True)
class Null:
    """What a test takes to be true until the data say otherwise. Each `Entry` holds one."""

    name: str  # completes "It tests ..."
    words: str  # the hypothesis, with {subject} (a plural), its {marks}, {target} and {past} left open
    alternative: str  # completes "there is evidence that ...", of one series
    caveat: str = ""  # what a rejection does not show
    allows_clustering: bool = True  # whether every martingale difference meets it, or independent data only
    allows_linear: bool = False  # whether a mean that is linear in the past meets it too

    def claim(
        self,
        subject: str,
        *,
        target: Target | str = MEAN,
        horizon: int = 1,
        past: str = "the past of the series",
    ) -> str:
        """Completes "the null hypothesis that ...". `subject` is a plural, such as "the log returns"."""
        target = target_named(target)
        earlier = f" {horizon:,} or more rows earlier" if horizon > 1 else ""
        marks = target.marks_words.format(subject)
        return self.words.format(subject=subject, marks=marks, target=target, past=past, earlier=earlier)

    def finding(self, *, target: Target | str = MEAN, horizon: int = 1, modelled: bool = False) -> str:
        """Completes "A series is rejected when there is evidence that ...". `modelled`: it has a model."""
        asked, values = (
            Hypothesis(target=target_named(target), horizon=horizon),
            "residuals" if modelled else "values",
        )
        return self.alternative.format(
            predicted=asked.predicted,
            values=values,
            marks=asked.target.marks_words.format(f"its {values}"),
            beyond=" beyond the model" if modelled else "",
        )


UNPREDICTABLE = Null(
    name="whether the past predicts the mean",
    words="{subject} have a {target} that does not depend on {past}{earlier}",
    alternative="its past helps to predict {predicted}{beyond}",
)
INDEPENDENT = Null(
    name="independence",
    words="{subject} are independent over time",
    alternative="its {values} are not independent, which clustered volatility alone can bring about",
    caveat="Dependent is not the same as predictable in mean: volatility alone can cause it.",
    allows_clustering=False,
)
RANDOM_SIGNS = Null(
    name="independence of rises and falls",
    words="{subject} have signs that are independent over time",
    alternative="its rises and falls do not follow one another at random",
    caveat="A predictable sign is not a predictable mean: a drift and changing volatility can cause it.",
    allows_clustering=False,
)
UNCORRELATED = Null(
    name="autocorrelation",
    words="{marks} have no autocorrelation",
    alternative="{marks} are autocorrelated",
)
LINEAR = Null(
    name="linearity",
    words="{subject} have a mean that is linear in {past}",
    alternative="its mean depends on its past in a nonlinear way",
    allows_linear=True,
)
MEM_FITS = Null(
    name="the fit of the multiplicative error model",
    words="{subject} have the mean that the model gives them",
    alternative="the multiplicative error model does not describe its mean",
    allows_linear=True,
)
