"""Tickers from Yahoo Finance."""

import datetime as dt

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.data.source import Source
from mdh_core.data.table import Table
from mdh_core.data.yahoo import INTERVALS, download_prices, parse_tickers
from mdh_core.errors import InputError
from mdh_ui.controls import widgets
from mdh_ui.sources.days import choose_day
from mdh_ui.sources.session import held, latest
from mdh_ui.text import plain

_DEFAULTS = {"start": None, "end": None, "interval": "1d", "adjusted": True}


def choose_yahoo(page: DeltaGenerator) -> tuple[Source, Table] | None:
    """The download. If it fails, the one before it stays on the page, under the reason."""
    about = "Yahoo's symbols, with spaces between them: ^GSPC, SAP.DE, EURUSD=X, BTC-USD."
    tickers = widgets.text("Tickers", "tickers", placeholder="AAPL MSFT ^GSPC", help=about)
    with st.expander("Range and interval"):
        bounds = dt.date(1900, 1, 1), dt.date.today()
        options = {
            "start": choose_day("First day", "yahoo-start", bounds, help="Empty: as far back as Yahoo goes."),
            "end": choose_day("Last day", "yahoo-end", bounds, help="Included. Empty: today."),
            "interval": widgets.select("Interval", "yahoo-interval", INTERVALS),
            "adjusted": widgets.flag(
                "Adjust for dividends",
                "yahoo-adjusted",
                True,
                help="Yahoo cannot do this for bars shorter than a day.",
            ),
        }
    if not tickers.strip(" ,;"):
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
        return loaded
    held()["yahoo"] = source, table
    if table.failures:
        st.caption(f"Not loaded: {plain(', '.join(ticker for ticker, _ in table.failures))}")
        _offer_retry()
    return source, table


def restore_yahoo(source: Source) -> None:
    options = {f"yahoo-{name}": source.options.get(name, default) for name, default in _DEFAULTS.items()}
    widgets.choices().update(options, tickers=source.name)
    held().pop("yahoo", None)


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
