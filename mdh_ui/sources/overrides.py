"""Controls that overrule the reader's guesses about a file."""

from collections.abc import Collection, Iterable, Mapping

import streamlit as st

from mdh_core.data.files.text.decode import CODE_PAGES
from mdh_core.data.options import ALL, CHOICES, SEPARATORS, AmbiguousInput
from mdh_ui.controls import widgets
from mdh_ui.sources.files import override_key, overrides, read_context
from mdh_ui.state import choose
from mdh_ui.text import plain

_MOST_BUTTONS = 4


def ask(error: AmbiguousInput) -> None:
    """Name what the file leaves open, and offer each answer."""
    key = override_key(error.option)
    st.warning(f"{plain(error.cause)} Please choose.", icon=":material/help:")
    if error.option == "member" or len(error.choices) > _MOST_BUTTONS:
        labels = {None: "Choose one"} | (_each_or_all if error.option == "member" else _named)(error.choices)
        widgets.select("File in the archive", key, labels)
        return
    with st.container(horizontal=True):
        for value, meaning in error.choices.items():
            st.button(plain(meaning.capitalize()), on_click=choose, args=(key, value))


def choose_overrides(kind: str, *, without: str = "") -> None:
    """Each control starts on 'Automatic', beside the guess that this stands for."""
    context = read_context()
    is_text = not context.sheets
    columns = _named(context.headings) | {"none": "None"}
    menus: dict[str, tuple[str, Mapping[str, str]]] = {
        "member": ("File in the archive", _each_or_all(context.members)),
        "sheet": ("Sheet", _each_or_all(context.sheets)),
        "encoding": (
            "Encoding",
            _named(["utf-8", "utf-16", *CODE_PAGES]) if is_text and kind == "file" else {},
        ),
        "separator": ("Separator", SEPARATORS if is_text else {}),
        "decimal": ("Decimal mark", CHOICES["decimal"]),
        "layout": ("Layout", CHOICES["layout"]),
        "date_column": ("Column of dates", columns),
        "date_order": ("Order within a date", CHOICES["date_order"]),
        "series_column": ("Column that names stacked series", columns),
        "duplicates": ("If a date has two values", CHOICES["duplicates"]),
    }
    with st.container(horizontal=True):
        for option, (label, labels) in menus.items():
            if labels and option != without:
                guess = None if option in overrides() else getattr(context.used, option)
                automatic = "Automatic" if guess is None else f"Automatic: {labels.get(guess, guess)}"
                widgets.select(label, override_key(option), {None: automatic, **labels}, width=260)
        for option, label in (("skip_rows", "Lines to skip at the top"), ("header_rows", "Rows of headings")):
            widgets.number(
                label, override_key(option), None, (0, 1_000_000), placeholder="Automatic", width=260
            )
        widgets.text(
            "Numbers that mean missing",
            override_key("missing"),
            placeholder="Automatic",
            help="For example 0 -999. Type 'none' to keep every number.",
            width=260,
        )
    if overrides():
        st.button("Guess everything again", on_click=_guess_again)


def _guess_again() -> None:
    for option in overrides():
        choose(override_key(option), "" if option == "missing" else None)


def _each_or_all(names: Collection[str]) -> dict[str, str]:
    return {ALL: "All, side by side"} | _named(names) if len(names) > 1 else {}


def _named(names: Iterable[str]) -> dict[str, str]:
    return {name: name for name in names}
