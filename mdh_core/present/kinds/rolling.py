"""One test over moving windows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar

from msgspec import Meta

from mdh_core.data.phrases import count, when
from mdh_core.data.prepare import Recipe
from mdh_core.errors import InputError
from mdh_core.present.export import code, methods
from mdh_core.present.kinds.rows import RowStudy
from mdh_core.studies.rolling import Rolling, rolling, window_starts
from mdh_core.threads import Progress


@dataclass(frozen=True, eq=False, kw_only=True)
class RollingStudy(RowStudy[Rolling]):
    kind = "rolling"
    page = "Over time"
    labels: ClassVar[Mapping[str, str]] = {
        "window": "Rows in a window",
        "step": "Rows from one window to the next",
    }
    nouns = ("window", "windows")
    leading_columns = ("end", "pvalue", "rejected")

    window: Annotated[int, Meta(ge=2)]
    step: Annotated[int, Meta(ge=1)] = 1

    def run(self, progress: Progress | None = None) -> Rolling:
        call = self.bind()
        keywords = {"model": call.model, **call.keywords, **self.study}
        return rolling(call.y, test=call.function, progress=progress, **keywords)

    def sample_lengths(self) -> list[int]:
        return [self.window] * len(window_starts(len(self.bind().y), self.window, self.step))

    def row_name(self, outcome: Rolling, position: int) -> str:
        return f"{when(outcome.table['start'].iloc[position])} to {when(outcome.table.index[position])}"

    def _row_recipe(self, outcome: Rolling, position: int) -> Recipe:
        ends = [outcome.table["start"].iloc[position], outcome.table.index[position]]
        start, end = code.labels_as_values(self.frame.index, ends)
        recipe = replace(self.recipe, start=start, end=end)
        if len(self.settings.bind(self.frame, recipe).y) != self.window:
            raise InputError("Some dates repeat, so this window cannot be picked out by its dates.")
        return recipe

    def headline(self, outcome: Rolling) -> dict[str, Any]:
        return {"share_rejected": outcome.share_rejected}

    def method_sentences(self, outcome: Rolling) -> Iterator[str]:
        yield from methods.one_test(self.series_words, self.settings, outcome.methods, self.width)
        yield (
            f"The model was fitted and tested afresh in windows of {count(self.window, 'row')} that move "
            f"on by {count(self.step, 'row')}, with no adjustment for the number of windows."
        )

    def code(self) -> Iterator[str]:
        yield from code.series(self.recipe, self.settings)
        yield code.call("return mdh.rolling", ["y"], self._keywords_code())
