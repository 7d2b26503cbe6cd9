"""What the tested column was taken to be, and one click to say that it is something else."""

from dataclasses import dataclass

import streamlit as st

from mdh_core.data.content import RETURNS, guess_content, is_left_open, kind_of_returns
from mdh_core.data.examples import EXAMPLES
from mdh_core.data.phrases import listing
from mdh_core.data.prepare import propose
from mdh_core.data.transforms import TRANSFORMS
from mdh_ui.sources.recipe import Chosen, change_data
from mdh_ui.state import choices, latest
from mdh_ui.text import plain


@dataclass(frozen=True)
class _Meaning:
    noun: str
    transform: str
    about: str


_PRICE = _Meaning("a price", "log_return", "A share, an index or an exchange rate: test its log returns.")
_RATE = _Meaning(
    "a rate or level", "difference", "An interest rate, a spread or a log price: test its changes."
)
_RETURN = _Meaning("a return", "none", "Returns, or changes of any kind: test them as they are.")
_STABLE = _Meaning("a stable series", "none", "Counts, durations and the like: test them as they are.")


def show_content(chosen: Chosen) -> None:
    """A line under the answer, or a question if neither words nor values settle the matter."""
    source, recipe = chosen.source, chosen.recipe
    example = EXAMPLES.get(source.name) if source.kind == "example" else None
    if source.kind == "simulated" or (example and recipe == example.recipe):
        return  # nothing was guessed
    taken, is_open = latest("content", (chosen.digest, recipe), lambda: _judge(chosen))
    names, tested = plain(listing(recipe.columns, 3)), TRANSFORMS[recipe.transform].phrase
    subject = names if len(recipe.columns) == 1 else f"each of {names}"
    offered = [_PRICE, _RATE, _RETURN, _STABLE]
    if (chosen.table.frame[list(recipe.columns)] <= 0).any(axis=None):
        offered.remove(_PRICE)
    if is_open and choices().get("source") in ("file", "paste"):
        with st.container(border=True, gap="xsmall"):
            st.markdown(
                f":material/help: **What is {subject}?** Its name and its values leave that open. "
                f"The answer above takes it for {taken.noun}, and tests its {tested}."
            )
            with st.container(horizontal=True):
                for meaning in offered:
                    _button(meaning, chosen, meaning.noun.capitalize(), quiet=False)
        return
    said = f"Took {subject} for **{taken.noun}**, and tested its {tested}. Change to:"
    if taken == _PRICE and not TRANSFORMS[recipe.transform].takes_changes:
        said = f"Tested the {tested} of {subject}, which looks like a price. Take it for:"
    elif taken in offered:
        offered.remove(taken)
    with st.container(horizontal=True, vertical_alignment="center", key="content-line"):
        st.caption(said, width="content")
        for meaning in offered:
            _button(meaning, chosen, meaning.noun, quiet=True)


def _judge(chosen: Chosen) -> tuple[_Meaning, bool]:
    """What the recipe treats the columns as, and whether that is a mere guess which the user has not met."""
    table, recipe = chosen.table, chosen.recipe
    first = recipe.columns[0]
    step = TRANSFORMS[recipe.transform]
    if step.uses_previous:
        taken = _PRICE if step.needs_positive else _RATE
    else:
        content = recipe.content or guess_content(table.frame[first], table.captions.get(first, ()))
        taken = _RETURN if content in RETURNS else _PRICE if content == "prices" else _STABLE
    is_open = all(is_left_open(table.frame[name], table.captions.get(name, ())) for name in recipe.columns)
    return taken, is_open and not recipe.content and recipe.transform == propose(
        table, recipe.columns
    ).transform


def _button(meaning: _Meaning, chosen: Chosen, label: str, *, quiet: bool) -> None:
    content = "prices" if meaning == _PRICE else "level"
    if meaning == _RETURN:
        content = kind_of_returns(chosen.table.frame[chosen.recipe.columns[0]])
    st.button(
        f":primary[:small[{label}]]" if quiet else label,
        type="tertiary" if quiet else "secondary",
        help=meaning.about,
        on_click=change_data,
        args=(chosen,),
        kwargs={"content": content, "transform": meaning.transform},
    )
