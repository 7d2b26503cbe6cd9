"""Tickers from Yahoo Finance."""

from collections.abc import Iterable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.data.source import Source
from mdh_core.data.table import Table
from mdh_core.data.yahoo import INTERVALS, download_prices, parse_tickers
from mdh_core.errors import InputError
from mdh_ui.controls import widgets
from mdh_ui.sources.recipe import restored_key
from mdh_ui.state import choices, copy_choices, held, latest, turn_to, visit
from mdh_ui.text import plain

_DEFAULTS = {"start": None, "end": None, "interval": "1d", "adjusted": True}


def choose_yahoo(page: DeltaGenerator) -> tuple[Source, Table] | None:
    """The download. If it fails, the one before it stays on the page, under the reason."""
    about = "Yahoo's symbols, with spaces between them: ^GSPC, SAP.DE, EURUSD=X, BTC-USD."
    tickers = widgets.text("Tickers", "tickers", placeholder="AAPL MSFT ^GSPC", help=about)
    with st.expander("Range and interval"):
        options = {
            "start": widgets.day("First day", "yahoo-start", help="Empty: as far back as Yahoo goes."),
            "end": widgets.day("Last day", "yahoo-end", help="Included. Empty: today."),
            "interval": widgets.select("Interval", "yahoo-interval", INTERVALS),
            "adjusted": widgets.flag(
                "Adjust for dividends",
                "yahoo-adjusted",
                True,
                help="Yahoo cannot do this for bars shorter than a day.",
            ),
        }
    if not tickers.strip(" ,;"):
        turn_to("no tickers")
        page.info("Type a ticker in the sidebar, such as AAPL, and press Enter.", icon=":material/search:")
        return None
    try:
        source = Source("yahoo", " ".join(parse_tickers(tickers)), options)
        table = latest("download", repr(source), lambda: _download(source, page))
    except InputError as error:
        with page:
            loaded = held().get("yahoo")
            kept = f" Still showing the last download, {loaded[0].name}." if loaded else ""
            st.error(plain(f"{error}{kept}"), icon=":material/cloud_off:")
            _offer_retry()
        if loaded:
            _turn_to_loaded(*loaded)
        return loaded
    held()["yahoo"] = source, table
    _turn_to_loaded(source, table)
    if table.failures:
        st.caption(f"Not loaded: {plain(', '.join(ticker for ticker, _ in table.failures))}")
        _offer_retry()
    return source, table


def restore_yahoo(source: Source) -> None:
    options = {f"yahoo-{name}": source.options.get(name, default) for name, default in _DEFAULTS.items()}
    choices().update(options, tickers=source.name)
    held().pop("yahoo", None)
    turn_to(_data_set(parse_tickers(source.name)))


def _data_set(tickers: Iterable[str]) -> str:
    """Prices are known by their tickers, since tomorrow's download has another row."""
    return f"yahoo {' '.join(sorted(tickers))}"


def _turn_to_loaded(source: Source, table: Table) -> None:
    """A ticker that did not load, such as a mistyped one, leaves the data as they were."""
    typed = parse_tickers(source.name)
    loaded = _data_set(set(typed) - dict(table.failures).keys())
    is_linked = visit().data_set == _data_set(typed) != loaded
    if is_linked and (waiting := {restored_key("one"), restored_key("many")} & choices().keys()):
        copy_choices(visit().data_set, loaded)
        for key in waiting:
            del choices()[key]
    turn_to(loaded)


def _download(source: Source, page: DeltaGenerator) -> Table:
    place = page.empty()
    label = f"Downloading {plain(source.name[:60])}"
    place.progress(0.0, label)

    def show(fraction: float) -> None:
        place.progress(fraction, label)

    try:
        return download_prices(source.name, **source.options, progress=show)
    finally:
        place.empty()


def _offer_retry() -> None:
    st.button("Try again", icon=":material/refresh:", on_click=held().pop, args=("download", None))
