"""Taking an analysis away from a page, and bringing one back."""

from mdh_ui.takeaway.downloads import name_plots, offer_downloads, offer_word, on_chosen
from mdh_ui.takeaway.opening import compare_with_saved, open_row, restore_from_link_or_file

__all__ = [
    "compare_with_saved",
    "name_plots",
    "offer_downloads",
    "offer_word",
    "on_chosen",
    "open_row",
    "restore_from_link_or_file",
]
