"""One test on many series."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from mdh_core.data.phrases import listing
from mdh_core.data.prepare import Recipe
from mdh_core.inference.catalogue import REFERENCES, Reference
from mdh_core.inference.multiple_testing import ADJUSTMENTS, check_adjustment
from mdh_core.models import parse_model
from mdh_core.studies import code, methods
from mdh_core.studies.findings import Paragraph
from mdh_core.studies.rows import RowStudy
from mdh_core.studies.screen.study import Screen, screen
from mdh_core.studies.trial import added_draws
from mdh_core.threads import Progress

ADJUSTMENT_SOURCES = {
    "bh": Reference(
        "benjamini1995",
        "Benjamini, Y. and Hochberg, Y.",
        1995,
        "Controlling the false discovery rate: a practical and powerful approach to multiple testing",
        "Journal of the Royal Statistical Society: Series B",
        "57",
        "289-300",
    ),
    "holm": REFERENCES["holm1979"],
}


@dataclass(frozen=True, eq=False, kw_only=True)
class ScreenStudy(RowStudy[Screen]):
    kind = "screen"
    page = "Many series"
    title = "Predictability across series"
    labels: ClassVar[Mapping[str, str]] = {
        "adjust": "Adjustment",
        "add_draws": "Draws added as needed",
        **ADJUSTMENTS,
    }
    each_column = True
    nouns = ("series", "series")
    leading_columns = ("series", "pvalue", "adjusted_pvalue", "rejected", "transform")

    adjust: str = "bh"
    add_draws: bool = False

    def __post_init__(self) -> None:
        check_adjustment(self.adjust)
        self._refuse_extra_columns()

    def run(self, progress: Progress | None = None) -> Screen:
        settings = self.settings
        keywords = {"model": parse_model(settings.model), **settings.options, **self.study}
        outcome = screen(self.frame, recipe=self.recipe, test=settings.test, progress=progress, **keywords)
        return replace(outcome.explaining(dict(self.failures)), markets=self.markets)

    @property
    def costly_study(self) -> dict[str, Any]:
        return {"add_draws": self.add_draws}

    def refreshed(self, outcome: Screen) -> Screen:
        return outcome.adjusted_by(self.adjust)

    def sample_lengths(self) -> list[int]:
        first, given = self.first_sample(), self.used_frame.count()
        return (given * len(first) // given[first.columns[0]]).clip(lower=1).tolist()

    def row_name(self, outcome: Screen, position: int) -> str:
        return str(self.markets.get(name := outcome.table.index[position], name))

    def finding(self, outcome: Screen) -> str:
        if not len(rejected := outcome.table.index[outcome.table["rejected"]]):
            return "No series is rejected once their number is allowed for."
        return (
            "After adjustment the null hypothesis is rejected for "
            f"{listing([self.markets.get(name, name) for name in rejected], 12)}."
        )

    def _row_recipe(self, outcome: Screen, position: int) -> Recipe:
        return self.recipe.for_column(outcome.table.index[position])

    def method_sentences(self, outcome: Screen) -> Iterator[str | Paragraph]:
        yield from methods.one_test(self.series_words, self.settings, outcome.methods)
        if self.recipe.transforms:
            yield "The table says which transform each series was given."
        yield from added_draws(outcome.trials, *self.nouns)
        source = ADJUSTMENT_SOURCES[self.adjust]
        yield f"Each series was tested on its own dates, and the p-values were adjusted as in {source.short}."

    def references(self, outcome: Screen) -> set[Reference]:
        return super().references(outcome) | {ADJUSTMENT_SOURCES[self.adjust]}

    def code(self) -> Iterator[str]:
        yield code.recipe("recipe", self.recipe)
        yield code.call("return mdh.screen", ["table"], {"recipe": "recipe"} | self._keywords_code())
