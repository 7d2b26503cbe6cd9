"""The columns, transform, dates and sampling of the tested series, which each data set keeps for itself.

It keeps two of them: mode "one" makes one series, and in mode "many" each column stands alone.
"""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.data.content import CONTENTS, guess_content
from mdh_core.data.examples import EXAMPLES
from mdh_core.data.phrases import listing, when
from mdh_core.data.prepare import Prepared, Recipe, propose, why_missing
from mdh_core.data.sampling import SAMPLINGS
from mdh_core.data.source import Source
from mdh_core.data.table import Table
from mdh_core.data.transforms import LONGEST_PERIOD, TRANSFORMS
from mdh_ui.controls import widgets
from mdh_ui.state import choices, choose, latest, of_data
from mdh_ui.text import plain

TRANSFORM_LABELS = {kind: step.label for kind, step in TRANSFORMS.items()}
_EACH = "each"
_MOST_JOINED_TICKERS = 5
_MOST_LISTED = 12
_ANY_ROW = 1, 10**9


@dataclass(frozen=True, eq=False)
class Chosen:
    """What the sidebar hands to a page. `prepared` is None when each column stands alone."""

    source: Source
    table: Table
    recipe: Recipe
    prepared: Prepared | None

    @property
    def digest(self) -> str:
        """A hash of the whole table. With the recipe, it fixes the tested series."""
        return self.table.digest


def choose_recipe(source: Source, table: Table, mode: str, page: DeltaGenerator) -> Recipe:
    form = _Form(source, table, mode)
    if restored := choices().pop(restored_key(mode), None):
        choices().update(form.choices_for(form.fitting(restored, page)))
    return form.draw(st.expander)


def edit_recipe(chosen: Chosen) -> None:
    """The sidebar's controls once more, wherever this is called."""
    with widgets.repeated("strip"):
        _form_of(chosen).draw(lambda _: st.container())


def change_data(chosen: Chosen, **changes: Any) -> None:
    """Change fields of the recipe, from outside the sidebar."""
    form = _form_of(chosen)
    before = form.choices_for(chosen.recipe)
    for key, value in form.choices_for(replace(chosen.recipe, **changes)).items():
        if key not in before or before[key] != value:
            choose(key, value)


def restored_key(mode: str) -> str:
    """Where a link's recipe waits for its table."""
    return of_data(f"{mode}-restored")


def _form_of(chosen: Chosen) -> "_Form":
    return _Form(chosen.source, chosen.table, "one" if chosen.prepared else "many")


@dataclass(frozen=True)
class _Form:
    source: Source
    table: Table
    mode: str

    def draw(self, fold: Any) -> Recipe:
        columns = self._choose_columns()
        proposal = self._proposal(columns)
        recipe = self._choose_transforms(proposal)
        period = self._choose_period(recipe)
        content, sampling = choices().get(self._content_key(columns), proposal.content), "none"
        with fold("Dates and sampling" if self._is_dated else "Rows"):
            start, end = self._choose_range()
            if self._is_dated:
                sampling = widgets.select("Sampling", self._key("sampling"), SAMPLINGS)
            if sampling != "none":
                content = self._choose_content(proposal)
        if start is not None or end is not None:
            st.button(
                "Use all dates" if self._is_dated else "Use all rows",
                key=f"all-rows-{fold is st.expander}",
                type="tertiary",
                icon=":material/undo:",
                on_click=self._clear_range,
            )
        return replace(
            recipe, start=start, end=end, sampling=sampling, content=content, seasonal_period=period
        )

    def choices_for(self, recipe: Recipe) -> dict[str, Any]:
        """What makes the form show `recipe`."""
        is_all = self._each and recipe.columns == self._usual.columns
        values: dict[str, Any] = {"columns": () if is_all else recipe.columns}
        values |= {name: getattr(recipe, name) for name in ("sampling", "seasonal_period")}
        for name, bound in (("start", recipe.start), ("end", recipe.end)):
            values[name] = bound + 1 if isinstance(bound, int) else bound  # rows are shown counted from 1
        if recipe.transforms:
            values |= {f"transform of {name}": kind for name, kind in recipe.transform_of.items()}
        return {self._key(name): value for name, value in values.items()} | {
            self._transform_key(self._proposal(recipe.columns)): _menu_choice(recipe),
            self._content_key(recipe.columns): recipe.content,
        }

    def fitting(self, recipe: Recipe, page: DeltaGenerator) -> Recipe:
        """A restored recipe, less any column that the table does not have."""
        if not recipe.columns:
            return replace(self._usual, start=recipe.start, end=recipe.end, sampling=recipe.sampling)
        kept = tuple(name for name in recipe.columns if name in self.table.frame)
        fitted = replace(recipe, columns=kept) if kept else self._usual
        if unknown := [name for name in recipe.columns if name not in (*kept, *dict(self.table.failures))]:
            said = f"These data have no column {listing(unknown)}. Showing {listing(fitted.columns)} instead."
            reasons = filter(None, (why_missing(self.table.frame, name) for name in unknown[:3]))
            page.warning(plain(" ".join([said, *reasons])), icon=":material/warning:")
        return fitted

    @property
    def _each(self) -> bool:
        return self.mode == "many"

    @property
    def _is_dated(self) -> bool:
        return isinstance(self.table.frame.index, pd.DatetimeIndex)

    def _key(self, name: str) -> str:
        return of_data(f"{self.mode}-{name}")

    def _transform_key(self, proposal: Recipe) -> str:
        """Columns of a kind share the choice, which a look at a column of another kind leaves alone."""
        return self._key(f"transform for {_menu_choice(proposal)}")

    def _content_key(self, columns: tuple[str, ...]) -> str:
        return self._key(f"content of {hash(columns)}")

    @property
    def _usual(self) -> Recipe:
        source, table = self.source, self.table

        def work() -> Recipe:
            if source.kind == "simulated":
                return Recipe(tuple(table.frame.columns))
            example = EXAMPLES.get(source.name) if source.kind == "example" else None
            alike = table.series
            if example and set(example.recipe.columns) <= set(table.frame.columns):
                if not self._each:
                    return example.recipe
                if alike == example.recipe.columns:
                    return replace(example.recipe, start=None)
            joins_tickers = source.kind == "yahoo" and len(alike) <= _MOST_JOINED_TICKERS
            return propose(table, alike if joins_tickers else None, each=self._each)

        return latest(f"{self.mode}-usual", (source.kind, table.digest, table.default_column), work)

    def _proposal(self, columns: tuple[str, ...]) -> Recipe:
        if columns in ((), self._usual.columns) or self.source.kind == "simulated":
            return replace(self._usual, columns=columns)
        key = self.table.digest, columns, self.mode
        return latest("proposal", key, lambda: propose(self.table, columns, each=self._each))

    def _choose_columns(self) -> tuple[str, ...]:
        names, usual = {name: name for name in self.table.frame.columns}, self._usual.columns
        key = self._key("columns")
        if gone := [name for name in choices().get(key, ()) if name not in names]:
            st.caption(f"**Read this way, the data have no column {plain(listing(gone))}.**")
        if len(names) == 1:
            return tuple(names)
        if not self._each:
            about = "Choose several to test them together, on the dates they share."
            return widgets.several(
                "Columns", key, names, default=usual, help=about, placeholder="Choose a column"
            )
        # Empty stands for the usual ones: hundreds of chips would bury the rest of the sidebar.
        is_all = len(usual) == len(names)
        everything = f"All {len(names):,} columns" if is_all else f"Like {usual[0]} ({len(usual):,})"
        return widgets.several("Columns", key, names, placeholder=everything) or usual

    def _choose_transforms(self, proposal: Recipe) -> Recipe:
        columns, offered = proposal.columns, TRANSFORM_LABELS
        if self._each and len(columns) > 1:
            offered = {_EACH: "Each column its own"} | offered
        proposed = _menu_choice(proposal)
        about = f"Prices wander, so they are tested as returns. Proposed here: {offered[proposed].lower()}."
        kind = widgets.select(
            "Transform", self._transform_key(proposal), offered, default=proposed, help=about
        )
        if kind != _EACH:
            return Recipe(columns, kind)
        usual = proposal.transform_of
        keys = {name: self._key(f"transform of {name}") for name in columns}
        with st.expander("Transform of each column"):
            listed = columns
            if len(columns) > _MOST_LISTED:
                names = {name: name for name in columns}
                listed = widgets.several(
                    "Columns to change", self._key("changed"), names, placeholder="Choose"
                )
            for name in listed:
                widgets.select(plain(name), keys[name], TRANSFORM_LABELS, default=usual[name])
        return Recipe.of_each({name: choices().get(keys[name], usual[name]) for name in columns})

    def _choose_period(self, recipe: Recipe) -> int | None:
        if not any(TRANSFORMS[kind].seasonal for kind in recipe.transform_of.values()):
            return None
        return widgets.number(
            "Seasonal period",
            self._key("seasonal_period"),
            None,
            (2, LONGEST_PERIOD),
            placeholder="From the dates" if self._is_dated else "For example 12",
            help="The rows in one cycle: 12 for months, 4 for quarters.",
        )

    def _choose_range(self) -> tuple[str | int | None, ...]:
        index, keys = self.table.frame.index, (self._key("start"), self._key("end"))
        if self._is_dated:
            start = widgets.day("From", keys[0], self._usual.start, help=f"Empty: {when(index[0])}.")  # type: ignore[arg-type]
            end = widgets.day("To", keys[1], help=f"Empty: {when(index[-1])}.")
            if pd.to_datetime(str(end), errors="coerce") > index[-1]:
                st.caption(f"The data end sooner, on {when(index[-1])}.")
            return start, end
        for key in keys:
            if isinstance(choices().get(key), str):
                st.caption("**These data have no dates, so those that were chosen are not used.**")
                del choices()[key]
        span = int(index[0]) + 1, int(index[-1]) + 1
        first, last = (
            widgets.number(label, key, None, _ANY_ROW, placeholder=f"{limit:,}")
            for label, key, limit in zip(("From row", "To row"), keys, span, strict=True)
        )
        if last is not None and last > span[1]:
            st.caption(f"The data end sooner, at row {span[1]:,}.")
        return tuple(None if row is None else row - 1 for row in (first, last))

    def _clear_range(self) -> None:
        for name in ("start", "end"):
            choose(self._key(name), None)

    def _choose_content(self, proposal: Recipe) -> str | None:
        columns = proposal.columns
        guess = f": {CONTENTS[guess_content(self.table.frame[columns[0]])]}" if len(columns) == 1 else ""
        about = (
            "A price keeps its last value in each period. Simple returns compound, and log returns add up."
        )
        labels = {None: f"Automatic{guess}"} | CONTENTS
        key = self._content_key(columns)
        return widgets.select("The columns hold", key, labels, default=proposal.content, help=about)


def _menu_choice(recipe: Recipe) -> str:
    return _EACH if recipe.transforms else recipe.transform
