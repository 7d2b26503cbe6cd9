"""One test on many series."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from mdh_core.data.prepare import Recipe
from mdh_core.inference.catalogue import Reference
from mdh_core.models import parse_model
from mdh_core.studies import code, methods
from mdh_core.studies.rows import RowStudy
from mdh_core.studies.screen.study import ADJUSTMENTS, Screen, check_adjustment, screen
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
    "holm": Reference(
        "holm1979",
        "Holm, S.",
        1979,
        "A simple sequentially rejective multiple test procedure",
        "Scandinavian Journal of Statistics",
        "6",
        "65-70",
    ),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class ScreenStudy(RowStudy[Screen]):
    kind = "screen"
    page = "Many series"
    labels: ClassVar[Mapping[str, str]] = {"adjust": "Adjustment", **ADJUSTMENTS}
    each_column = True
    nouns = ("series", "series")
    leading_columns = ("series", "pvalue", "adjusted_pvalue", "rejected", "transform")

    adjust: str = "bh"

    def __post_init__(self) -> None:
        check_adjustment(self.adjust)
        self._refuse_extra_columns()

    def run(self, progress: Progress | None = None) -> Screen:
        settings = self.settings
        keywords = {"model": parse_model(settings.model), **settings.options, **self.study}
        outcome = screen(self.frame, recipe=self.recipe, test=settings.test, progress=progress, **keywords)
        return outcome.explaining(dict(self.failures))

    @property
    def costly_study(self) -> dict[str, Any]:
        return {}

    def refreshed(self, outcome: Screen) -> Screen:
        return outcome.adjusted_by(self.adjust)

    def sample_lengths(self) -> list[int]:
        first, given = self.first_sample(), self.used_frame.count()
        return (given * len(first) // given[first.columns[0]]).clip(lower=1).tolist()

    def row_name(self, outcome: Screen, position: int) -> str:
        return str(outcome.table.index[position])

    def _row_recipe(self, outcome: Screen, position: int) -> Recipe:
        return self.recipe.for_column(outcome.table.index[position])

    def method_sentences(self, outcome: Screen) -> Iterator[str]:
        yield from methods.one_test(self.series_words, self.settings, outcome.methods)
        if self.recipe.transforms:
            yield "The table says which transform each series was given."
        source = ADJUSTMENT_SOURCES[self.adjust]
        yield f"Each series was tested on its own dates, and the p-values were adjusted as in {source.short}."

    def references(self, outcome: Screen) -> set[Reference]:
        return super().references(outcome) | {ADJUSTMENT_SOURCES[self.adjust]}

    def code(self) -> Iterator[str]:
        yield code.recipe("recipe", self.recipe)
        yield code.call("return mdh.screen", ["table"], {"recipe": "recipe"} | self._keywords_code())
