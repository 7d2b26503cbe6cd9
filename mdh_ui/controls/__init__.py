"""The sidebar's question, model and test sections, shared between pages."""

from mdh_ui.controls.question import choose_question, restore_question, swap_direction
from mdh_ui.controls.settings import choose_settings, restore_settings

__all__ = ["choose_question", "choose_settings", "restore_question", "restore_settings", "swap_direction"]
