"""The tabs under the first page's answer."""

from enum import StrEnum

import streamlit as st

KEY = "tab"


class Tab(StrEnum):
    PLOTS = "Plots"
    WHY = "Why?"
    HOW_MUCH = "How much?"
    HOW_FIRM = "How firm?"
    TESTS = "Tests"
    CLASSICAL = "Classical tests"
    MODEL = "Fitted model"
    TAKEAWAY = "Take it away"

    def open(self) -> None:
        """Call it before the tabs are drawn."""
        st.session_state[KEY] = self.value
