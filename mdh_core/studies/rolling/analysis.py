"""One test over moving windows."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar, Self

from msgspec import Meta

from mdh_core.data.phrases import count, when
from mdh_core.data.prepare import Recipe
from mdh_core.errors import InputError
from mdh_core.figures import Panel
from mdh_core.formatting import stated_pvalue
from mdh_core.inference.effects import WINDOW_HORIZON
from mdh_core.studies import code, methods
from mdh_core.studies.findings import CaptionedTable, Paragraph
from mdh_core.studies.rolling.figures import effects_panel
from mdh_core.studies.rolling.scan import enough_draws, why_no_joint_pvalue
from mdh_core.studies.rolling.study import Rolling, rolling
from mdh_core.studies.rolling.windows import Windows
from mdh_core.studies.rows import RowStudy
from mdh_core.threads import Progress

_EFFECTS = {
    "autocorrelation": "Autocorrelation at lag 1",
    "autocorrelation_se": "Autocorrelation s.e.",
    "variance_ratio": f"Variance ratio over {WINDOW_HORIZON} rows",
    "variance_ratio_se": "Variance ratio s.e.",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class RollingStudy(RowStudy[Rolling]):
    kind = "rolling"
    page = "Over time"
    title = "Predictability over time"
    labels: ClassVar[Mapping[str, str]] = {
        "window": "Rows in a window",
        "step": "Rows from one window to the next",
        "joint": "One p-value for all the windows",
        "to_end": "A last window ends on the last row",
    }
    nouns = ("window", "windows")
    leading_columns = ("end", "pvalue", "rejected", "adjusted_pvalue", "rejected_jointly")

    window: Annotated[int, Meta(ge=2)]
    step: Annotated[int, Meta(ge=1)] = 1
    joint: bool = False
    to_end: bool = False

    @property
    def shares_draws(self) -> bool:
        return self.joint and not why_no_joint_pvalue(self.settings.entry, self.settings.options)

    def with_enough_draws(self) -> Self:
        """If the draws were left open, the number that a joint scan needs: files and links must hold it."""
        if not self.shares_draws or self.settings.options.get("draws") is not None:
            return self
        windows, alpha = len(self.sample_lengths()), self.all_options["alpha"]
        draws = enough_draws(self.settings.entry, windows, self.step / self.window, alpha)
        return replace(self, settings=self.settings.with_options(draws=draws))

    def run(self, progress: Progress | None = None) -> Rolling:
        call = self.bind()
        keywords = {"model": call.model, **call.keywords, **self.study}
        if self.shares_draws:  # as its saved file and its script will spell it
            keywords["draws"] = self.all_options["draws"]
        outcome = rolling(call.y, test=call.function, progress=progress, **keywords)
        _ = outcome.effects  # its exhibits need them, and here the work can be stopped
        return outcome

    def sample_lengths(self) -> list[int]:
        return [self.window] * len(Windows(len(self.bind().y), self.window, self.step, self.to_end))

    def row_name(self, outcome: Rolling, position: int) -> str:
        return f"{when(outcome.table['start'].iloc[position])} to {when(outcome.table.index[position])}"

    def row_origin(self, outcome: Rolling, position: int) -> str | None:
        row = outcome.table.iloc[position]
        if outcome.scan is None or math.isnan(row["pvalue"]):
            return None
        own, adjusted = (
            stated_pvalue(row[name], outcome.scan.draws) for name in ("pvalue", "adjusted_pvalue")
        )
        return (
            f"There it had {own}, or {adjusted} allowing for all the windows. Here it is tested alone, with "
            "draws of its own in place of shared ones, so its p-value can differ a little."
        )

    def _row_recipe(self, outcome: Rolling, position: int) -> Recipe:
        ends = [outcome.table["start"].iloc[position], outcome.table.index[position]]
        start, end = code.labels_as_values(self.frame.index, ends)
        recipe = replace(self.recipe, start=start, end=end)
        if len(self.settings.bind(self.frame, recipe).y) != self.window:
            raise InputError("Some dates repeat, so this window cannot be picked out by its dates.")
        return recipe

    def headline(self, outcome: Rolling) -> dict[str, Any]:
        figures: dict[str, Any] = {"share_rejected": outcome.share_rejected}
        if self.joint:
            figures["pvalue"] = outcome.pvalue
        if scan := outcome.scan:
            figures |= {"line": scan.line, "chance_shares": list(scan.chance_shares)}
        return figures

    def tables(self, outcome: Rolling) -> Iterator[CaptionedTable]:
        yield from super().tables(outcome)
        if self.joint:
            ends = self.findings(outcome).table[["start", "end"]]
            effects = ends.join(outcome.effects.reset_index(drop=True).rename(columns=_EFFECTS))
            note = "Of the series itself, before any model. The errors (s.e.) allow for changing volatility."
            first = outcome.effects["autocorrelation"]
            found = (
                f"The first autocorrelation runs from {first.min():z.3f} to {first.max():z.3f} over "
                "the windows."
            )
            yield CaptionedTable(
                "Size of the effect by window", effects, (note,), finding=found, test="", appendix=True
            )

    def finding(self, outcome: Rolling) -> str:
        return outcome.against_chance if outcome.scan else outcome.conclusion

    def panels(self, outcome: Rolling) -> list[Panel]:
        return [outcome.panel(), effects_panel(outcome.effects, outcome.series, outcome.alpha)]

    def method_sentences(self, outcome: Rolling) -> Iterator[str | Paragraph]:
        yield from methods.one_test(self.series_words, self.settings, outcome.methods)
        windows = (
            f"The model was fitted and tested afresh in windows of {count(self.window, 'row')} that move "
            f"on by {count(self.step, 'row')}"
        )
        if self.to_end and (outcome.windows.rows - self.window) % self.step:
            windows += ", the last of them ending on the last row"
        if outcome.scan is None:
            yield f"{windows}, with no adjustment for the number of windows."
            return
        yield f"{windows}."
        yield (
            "In each draw a row kept its random numbers in every window that held it. The joint p-value "
            "ranks the smallest p-value over the windows among the draws' smallest, and so controls the "
            "familywise error rate."
        )
        if outcome.spell_rows:
            yield (
                "Within each run of rejected windows we dated the pattern by the rows over which the tested "
                "values are most clearly correlated with one past value, its size or its sign."
            )

    def code(self) -> Iterator[str]:
        yield from code.series(self.recipe, self.settings)
        yield code.call("return mdh.rolling", ["y"], self._keywords_code())
