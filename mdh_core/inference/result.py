"""What a test returns."""

import html
import math
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.figures import Panel, Plottable
from mdh_core.figures.bootstrap import draws_panel, level_panel
from mdh_core.formatting import format_pvalue, stated_pvalue
from mdh_core.hypothesis import Claim, Hypothesis
from mdh_core.inference.ranks import Tail
from mdh_core.models import Fit


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Result(Plottable):
    """The outcome of one test. It prints as a table, and `plot()` shows the statistic among its draws.

    Attributes
    ----------
    statistic, pvalue : float
        A bootstrap p-value is (1 + the draws at least as extreme) / (draws + 1), and so never 0.
    asymptotic_pvalue, adjusted_pvalue : float or None
        From a large-sample formula, if there is one; allowing for the other tests, within a verdict.
    rejected, borderline : bool
        Whether `pvalue` is at most alpha; whether another seed could change that.
    null, conclusion : str
        The null hypothesis and the answer. The conclusion is its `headline`, then its `qualifier`.
    hypothesis, fit : Hypothesis, Fit
        What was asked, and the estimated model whose residuals were tested.
    test, title : str
        The name of the function, and the test's name in words.
    nobs : int
        How many residuals were tested.
    settings : dict
        What was run, with a chosen bandwidth and the kind of draws that was used.
    draws : ndarray
        The statistic in each bootstrap draw.
    notes, warnings : tuple of str
        Every remark; those of them that bear on trust in the p-value.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> result = mdh.mddm_test(mdh.simulate("ar1", n=300, seed=1, phi=0.4))
    >>> result.pvalue, result.nobs, result.settings["multiplier"]
    (0.001, 300, 'rademacher')
    """

    hypothesis: Hypothesis
    fit: Fit
    test: str
    title: str
    statistic: float
    pvalue: float
    nobs: int
    null: str
    conclusion: str
    headline: str = ""
    qualifier: str = ""
    reach: str = ""  # completes "The test looked ..."
    settings: dict[str, Any]
    asymptotic_pvalue: float | None = None
    adjusted_pvalue: float | None = None
    draws: Floats = field(default_factory=lambda: np.empty(0))
    tail: Tail = Tail.UPPER  # how the statistic ranks among its draws
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def alpha(self) -> float:
        return float(self.settings["alpha"])

    @property
    def rejected(self) -> bool:
        return self.pvalue <= self.alpha

    @property
    def borderline(self) -> bool:
        """Whether another seed could well put the p-value on the other side of alpha."""
        return is_borderline(self.pvalue, self.alpha, len(self.draws))

    @property
    def members(self) -> "tuple[Result, ...]":
        """The tests that it joins, if any."""
        return ()

    @property
    def at_floor(self) -> bool:
        """Whether it or a member beats every draw, so that more draws could make its p-value smaller."""
        draws = len(self.draws)
        return draws > 0 and any(one.pvalue < 1.5 / (draws + 1) for one in (self, *self.members))

    @property
    def pvalue_text(self) -> str:
        return format_pvalue(self.pvalue, len(self.draws))

    def qualified(self, *sentences: str) -> Self:
        """With these added to its conclusion."""
        qualifier = " ".join([self.qualifier, *sentences]).strip()
        return replace(self, qualifier=qualifier, conclusion=f"{self.headline} {qualifier}")

    def panel(self) -> Panel:
        if not len(self.draws):
            return level_panel(self.pvalue, self.alpha)
        name = "Smallest p-value of the tests" if self.members else "Statistic"
        return draws_panel(self.statistic, self.draws, self.tail.extremity(self.draws), self.pvalue, name)

    def _rows(self) -> list[tuple[str, str]]:
        rows = [("Null hypothesis", self.null), *self._figures(), ("Observations", f"{self.nobs:,}")]
        used = {name: value for name, value in self.settings.items() if value is not None}
        settings = (f"{k}={v:.4g}" if isinstance(v, float) else f"{k}={v}" for k, v in used.items())
        rows += [("Settings", ", ".join(settings)), ("Conclusion", self.conclusion)]
        return rows + [("Warning" if note in self.warnings else "Note", note) for note in self.notes]

    def _figures(self) -> list[tuple[str, str]]:
        rows = [("Statistic", f"{self.statistic:.6g}"), ("p-value", self.pvalue_text)]
        if self.asymptotic_pvalue is not None and len(self.draws):
            rows.append(("Asymptotic p-value", format_pvalue(self.asymptotic_pvalue)))
        return rows

    def __repr__(self) -> str:
        rows = self._rows()
        width = max(len(name) for name, _ in rows)
        return "\n".join([self.title, *(f"  {name:<{width}}  {text}" for name, text in rows)])

    def _repr_html_(self) -> str:
        left = ' style="text-align:left"'
        rows = (
            f"<tr><th{left}>{html.escape(k)}</th><td{left}>{html.escape(v)}</td></tr>"
            for k, v in self._rows()
        )
        return f"<table><caption>{html.escape(self.title)}</caption>{''.join(rows)}</table>"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Verdict(Result):
    """Several tests joined into one `Result`. Its statistic is their smallest p-value, so small is extreme.

    Attributes
    ----------
    results : tuple of Result
        The tests behind it. The smallest of their `adjusted_pvalue` is the verdict's p-value.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> joined = mdh.verdict(mdh.simulate("garch", n=300, seed=1), wide=True)
    >>> [result.title for result in joined.results[-2:]]
    ['Distant lags', 'Slow movements']
    """

    results: tuple[Result, ...]

    @property
    def members(self) -> tuple[Result, ...]:
        return self.results

    def _figures(self) -> list[tuple[str, str]]:
        parts = [
            (part.title, f"p {part.pvalue_text}, adjusted {format_pvalue(part.adjusted_pvalue or 1)}")
            for part in self.results
        ]
        return [("p-value", self.pvalue_text), *parts]


def is_borderline(pvalue: float, alpha: float, draws: int) -> bool:
    return draws > 0 and abs(pvalue - alpha) < 1.96 * math.sqrt(alpha * (1 - alpha) / draws)


def conclude(claim: Claim, pvalue: float, alpha: float, draws: int, reach: str) -> tuple[str, str]:
    """The answer in one sentence, and what qualifies it. `reach` completes "It looked ..."."""
    shown = stated_pvalue(pvalue, draws)
    if draws and 0.001 <= pvalue <= 1 / (draws + 1):
        shown += f", the smallest that {draws:,} draws can give"
    opening = "There is evidence" if pvalue <= alpha else "No evidence"
    qualifiers = []
    if is_borderline(pvalue, alpha, draws):
        qualifiers.append(f"This is borderline: more draws could put it on either side of {alpha:g}.")
    if pvalue > alpha and reach:
        qualifiers.append(f"The test looked {reach}.")
    return f"{opening} that {claim.alternative} ({shown}).", " ".join(qualifiers)
