"""The kinds of null hypothesis, and the words that pages, reports and plots use for each."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Null:
    """What a test takes to be true until the data say otherwise. Each `Entry` holds one."""

    name: str  # completes "It tests ..."
    of_mean: str  # the hypothesis, with {subject} (a plural), {target} and {past} left open
    of_variance: str = ""  # the same in a check of the variance, where it needs other words
    alternative: str  # completes "there is evidence that ...", of one series
    caveat: str = ""  # what a rejection does not show
    allows_clustering: bool = True  # whether every martingale difference meets it, or independent data only
    allows_linear: bool = False  # whether a mean that is linear in the past meets it too

    def claim(self, subject: str, *, target: str = "mean", past: str = "the past of the series") -> str:
        """Completes "the null hypothesis that ...". `subject` is a plural, such as "the log returns"."""
        words = self.of_variance if target == "variance" and self.of_variance else self.of_mean
        return words.format(subject=subject, target=target, past=past)

    def finding(self, *, target: str = "mean", modelled: bool = False) -> str:
        """Completes "A series is rejected when there is evidence that ...". `modelled`: it has a model."""
        values = "residuals" if modelled else "values"
        return self.alternative.format(
            target=target,
            values=values,
            marks=f"squared {values}" if target == "variance" else values,
            beyond=" beyond the model" if modelled else "",
        )


UNPREDICTABLE = Null(
    name="whether the past predicts the mean",
    of_mean="{subject} have a {target} that does not depend on {past}",
    alternative="its past helps to predict the {target}{beyond}",
)
INDEPENDENT = Null(
    name="independence",
    of_mean="{subject} are independent over time",
    alternative="its {values} are not independent, which clustered volatility alone can bring about",
    caveat="Dependent is not the same as predictable in mean: volatility alone can cause it.",
    allows_clustering=False,
)
RANDOM_SIGNS = Null(
    name="independence of rises and falls",
    of_mean="{subject} have signs that are independent over time",
    alternative="its rises and falls do not follow one another at random",
    caveat="A predictable sign is not a predictable mean: a drift and changing volatility can cause it.",
    allows_clustering=False,
)
UNCORRELATED = Null(
    name="autocorrelation",
    of_mean="{subject} have no autocorrelation",
    of_variance="the squares of {subject} have no autocorrelation",
    alternative="its {marks} are autocorrelated",
)
LINEAR = Null(
    name="linearity",
    of_mean="{subject} have a mean that is linear in {past}",
    alternative="its mean depends on its past in a nonlinear way",
    allows_linear=True,
)
MEM_FITS = Null(
    name="the fit of the multiplicative error model",
    of_mean="{subject} have the mean that the model gives them",
    alternative="the multiplicative error model does not describe its mean",
    allows_linear=True,
)
