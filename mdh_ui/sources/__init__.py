"""The data section of the sidebar, and the account of the data on the page."""

from mdh_ui.sources.content import show_content
from mdh_ui.sources.details import show_data, show_data_warnings, show_reading
from mdh_ui.sources.recipe import Chosen, change_data
from mdh_ui.sources.sidebar import OPENING_EXAMPLE, choose_data

__all__ = [
    "OPENING_EXAMPLE",
    "Chosen",
    "change_data",
    "choose_data",
    "show_content",
    "show_data",
    "show_data_warnings",
    "show_reading",
]
