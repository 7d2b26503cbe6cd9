"""The columns, transform, dates and sampling of the tested series."""

from dataclasses import asdict, replace

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.data.content import CONTENTS, guess_content
from mdh_core.data.examples import EXAMPLES
from mdh_core.data.phrases import listing
from mdh_core.data.prepare import Recipe, propose
from mdh_core.data.sampling import SAMPLINGS
from mdh_core.data.source import Source
from mdh_core.data.table import Table
from mdh_ui.controls import widgets
from mdh_ui.sources.days import choose_day
from mdh_ui.sources.session import fresh_keys, held, latest, prefix_of
from mdh_ui.sources.transforms import choose_transforms, menu_choice, remember_transforms
from mdh_ui.text import plain

_MOST_JOINED_TICKERS = 5


def choose_recipe(source: Source, table: Table, mode: str, page: DeltaGenerator) -> Recipe:
    """Each mode keeps its own recipe. New data start from the proposed one."""
    usual = _usual_recipe(source, table, mode)
    if restored := held().pop("recipe", None):
        restored = _fitting(restored, usual, table, page)
    if _changed(f"{mode}-data", (_identity(source), tuple(table.frame.columns))) or restored:
        fresh_keys(mode)
        _remember(restored or usual, prefix_of(mode))
    prefix = prefix_of(mode)

    columns = _choose_columns(table, usual, mode)
    each = mode == "many"
    proposal = usual
    if columns and columns != usual.columns and source.kind != "simulated":
        proposal = latest(
            "proposal", (table.digest, columns, each), lambda: propose(table, columns, each=each)
        )
    elif columns != usual.columns:
        proposal = replace(usual, columns=columns)
    proposed = menu_choice(proposal)
    if _changed(f"{mode}-proposed", proposed) and not restored:
        widgets.choices()[f"{prefix}-transform"] = proposed
    if _changed(f"{mode}-columns", columns) and not restored:
        widgets.choices()[f"{prefix}-content"] = proposal.content
    transformed = choose_transforms(columns, proposal, prefix, each=each)

    with st.expander("Dates and sampling" if _is_dated(table) else "Rows"):
        start, end = _choose_range(table.frame.index, prefix)
        sampling = widgets.select("Sampling", f"{prefix}-sampling", SAMPLINGS) if _is_dated(table) else "none"
        content = widgets.choices().get(f"{prefix}-content")
        if sampling != "none":
            content = _choose_content(table, columns, prefix)
    if start is not None or end is not None:
        label = "Use all dates" if _is_dated(table) else "Use all rows"
        cleared = {f"{prefix}-start": None, f"{prefix}-end": None}
        st.button(
            label, type="tertiary", icon=":material/undo:", on_click=widgets.choices().update, args=(cleared,)
        )
    return replace(transformed, start=start, end=end, sampling=sampling, content=content)


def set_content(content: str, transform: str) -> None:
    """Say what the tested columns hold, from outside the sidebar."""
    prefix = prefix_of("one")
    widgets.choices().update({f"{prefix}-content": content, f"{prefix}-transform": transform})


def put_back_dates(lent: Recipe, own: Recipe) -> None:
    """Return to the dates of `own`, unless the visitor has changed those of `lent` since."""
    prefix = prefix_of("one")
    if _bounds(lent, prefix).items() <= widgets.choices().items():
        widgets.choices().update(_bounds(own, prefix))


def _fitting(recipe: Recipe, usual: Recipe, table: Table, page: DeltaGenerator) -> Recipe:
    """A restored recipe, less any column that the table does not have."""
    known = {*table.frame.columns, *(ticker for ticker, _ in table.failures)}
    if not recipe.columns:
        return replace(usual, start=recipe.start, end=recipe.end, sampling=recipe.sampling)
    if not (unknown := [name for name in recipe.columns if name not in known]):
        return recipe
    kept = {name: kind for name, kind in recipe.transform_of.items() if name in known}
    if kept:
        own = tuple(pair for pair in recipe.transforms if pair[0] in kept)
        recipe = replace(recipe, columns=tuple(kept), transforms=own)
    else:
        recipe = usual
    said = f"These data have no column {listing(unknown)}. Showing {listing(recipe.columns)} instead."
    page.warning(plain(said), icon=":material/warning:")
    return recipe


def _is_dated(table: Table) -> bool:
    return isinstance(table.frame.index, pd.DatetimeIndex)


def _identity(source: Source) -> str:
    return (
        held()[source.kind].digest
        if source.kind in ("file", "paste") and source.kind in held()
        else source.name
    )


def _changed(slot: str, value: object) -> bool:
    before, held()[slot] = held().get(slot), value
    return before != value


def _usual_recipe(source: Source, table: Table, mode: str) -> Recipe:
    def work() -> Recipe:
        if source.kind == "simulated":
            return Recipe(tuple(table.frame.columns))
        example = EXAMPLES.get(source.name) if source.kind == "example" else None
        alike = table.series
        if example and set(example.recipe.columns) <= set(table.frame.columns):
            if mode == "one":
                return example.recipe
            if alike == example.recipe.columns:
                return replace(example.recipe, start=None)
        joins_tickers = source.kind == "yahoo" and len(alike) <= _MOST_JOINED_TICKERS
        return propose(table, alike if joins_tickers else None, each=mode == "many")

    return latest(f"{mode}-usual", (source.kind, table.digest), work)


def _remember(recipe: Recipe, prefix: str) -> None:
    values = {f"{prefix}-{name}": value for name, value in asdict(recipe).items()}
    widgets.choices().update(values | _bounds(recipe, prefix))
    remember_transforms(recipe, prefix)


def _bounds(recipe: Recipe, prefix: str) -> dict[str, object]:
    """Rows are shown counted from 1."""
    bounds = {f"{prefix}-start": recipe.start, f"{prefix}-end": recipe.end}
    return {key: bound + 1 if isinstance(bound, int) else bound for key, bound in bounds.items()}


def _choose_columns(table: Table, usual: Recipe, mode: str) -> tuple[str, ...]:
    names = {name: name for name in table.frame.columns}
    key = f"{prefix_of(mode)}-columns"
    if len(names) == 1:
        return tuple(names)
    if mode == "one":
        about = "Choose several to test them together, on the dates they share."
        return widgets.several("Columns", key, names, help=about, placeholder="Choose a column")
    if widgets.choices().get(key) == usual.columns:  # hundreds of chips would bury the rest of the sidebar
        widgets.choices()[key] = ()
    everything = (
        f"All {len(names):,} columns"
        if len(usual.columns) == len(names)
        else f"Like {usual.columns[0]} ({len(usual.columns):,})"
    )
    return widgets.several("Columns", key, names, placeholder=everything) or usual.columns


def _choose_range(index: pd.Index, prefix: str) -> tuple[str | int | None, ...]:
    keys = f"{prefix}-start", f"{prefix}-end"
    if isinstance(index, pd.DatetimeIndex):
        bounds = index[0].date(), index[-1].date()
        return tuple(
            choose_day(label, key, bounds, help=f"Empty: {limit}.")
            for label, key, limit in zip(("From", "To"), keys, bounds, strict=True)
        )
    for key in keys:
        if not isinstance(widgets.choices().get(key), int):
            widgets.choices()[key] = None
    span = int(index[0]) + 1, int(index[-1]) + 1
    rows = [
        widgets.number(label, key, None, span, placeholder=f"{limit:,}")
        for label, key, limit in zip(("From row", "To row"), keys, span, strict=True)
    ]
    return tuple(None if row is None else row - 1 for row in rows)


def _choose_content(table: Table, columns: tuple[str, ...], prefix: str) -> str | None:
    guess = f": {CONTENTS[guess_content(table.frame[columns[0]])]}" if len(columns) == 1 else ""
    about = "A price keeps its last value in each period. Simple returns compound, and log returns add up."
    return widgets.select(
        "The columns hold", f"{prefix}-content", {None: f"Automatic{guess}"} | CONTENTS, help=about
    )
