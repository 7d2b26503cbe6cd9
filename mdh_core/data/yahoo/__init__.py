"""Prices from Yahoo Finance, through yfinance."""

from mdh_core.data.yahoo.download import download_prices
from mdh_core.data.yahoo.request import INTERVALS, parse_tickers

__all__ = ["INTERVALS", "download_prices", "parse_tickers"]
