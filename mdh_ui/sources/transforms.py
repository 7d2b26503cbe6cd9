"""The transform of the tested series or, in a screen, of each of them."""

import streamlit as st

from mdh_core.data.prepare import Recipe
from mdh_core.data.transforms import TRANSFORMS
from mdh_ui.controls import widgets
from mdh_ui.text import plain

_EACH = "each"
_MOST_LISTED = 12


def menu_choice(recipe: Recipe) -> str:
    """What the menu shows for a recipe."""
    return _EACH if recipe.transforms else recipe.transform


def remember_transforms(recipe: Recipe, prefix: str) -> None:
    own = {_key(prefix, name): kind for name, kind in recipe.transform_of.items() if recipe.transforms}
    widgets.choices().update({f"{prefix}-transform": menu_choice(recipe)} | own)


def choose_transforms(columns: tuple[str, ...], proposal: Recipe, prefix: str, *, each: bool) -> Recipe:
    """A recipe of the columns and their transforms alone. With `each`, they may differ."""
    labels = {kind: step.label for kind, step in TRANSFORMS.items()}
    offered = {_EACH: "Each column its own"} | labels if each and len(columns) > 1 else labels
    proposed = offered[menu_choice(proposal)].lower()
    about = f"Prices wander, so they are tested as returns. Proposed for these data: {proposed}."
    kind = widgets.select("Transform", f"{prefix}-transform", offered, default=proposal.transform, help=about)
    if kind != _EACH:
        return Recipe(columns, kind)
    usual = proposal.transform_of
    with st.expander("Transform of each column"):
        listed = columns
        if len(columns) > _MOST_LISTED:
            names = {name: name for name in columns}
            listed = widgets.several("Columns to change", f"{prefix}-changed", names, placeholder="Choose")
        for name in listed:
            widgets.select(plain(name), _key(prefix, name), labels, default=usual[name])
    return Recipe.of_each({name: widgets.choices().get(_key(prefix, name), usual[name]) for name in columns})


def _key(prefix: str, column: str) -> str:
    return f"{prefix}-transform-of-{column}"
