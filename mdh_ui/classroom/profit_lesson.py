"""The lesson that significant is not profitable."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.figures.theme import GREY, PALETTE, new_figure
from mdh_core.studies.forecasts.result import ForecastCheck
from mdh_core.studies.lessons.samples import DAYS_A_YEAR, TRADING_YEARS, faint_pattern, running_profit
from mdh_ui.charts import show
from mdh_ui.classroom.parts import Lesson, fresh_seed, simulated, slider, stated

STRENGTH, COST = 0.05, 0.1
_EVERY = 10  # days between the points that are drawn


def _teach(controls: DeltaGenerator) -> None:
    with controls:
        strengths = (0.0, 0.02, STRENGTH, 0.1, 0.2)
        strength = slider("Share of a return that carries over", strengths, STRENGTH, "carry")
        cost = slider("Cost of a trade, in %", (0.0, 0.01, 0.02, 0.05, COST, 0.2), COST, "cost")
        seed = fresh_seed("New sample", "profit", "how much carries over")
    if check := simulated(faint_pattern, strength=strength, seed=seed):
        show(figure(check, cost), "")
        st.markdown(finding(check, strength, cost))


def figure(check: ForecastCheck, cost: float) -> go.Figure:
    drawn = new_figure(x="Years of trading", y="Profit so far", height=310)
    for name, paid, colour in zip(("Before costs", "After costs"), (0.0, cost), PALETTE, strict=False):
        profit = running_profit(check, paid)[_EVERY - 1 :: _EVERY]
        years = _EVERY * np.arange(1, len(profit) + 1) / DAYS_A_YEAR
        drawn.add_scatter(x=years, y=profit, name=name, line_color=colour, hoverinfo="skip")
    return drawn.update_yaxes(ticksuffix="%", zeroline=True, zerolinecolor=GREY)


def finding(check: ForecastCheck, strength: float, cost: float) -> str:
    assert check.trading
    if not check.rejected:
        test = f"The test **{'misses the' if strength else 'finds no'} pattern** ({stated(check.pvalue)})."
    elif strength:
        test = f"The pattern is real and **significant** ({stated(check.pvalue)})."
    else:
        test = f"There is no pattern: this is a **false alarm** ({stated(check.pvalue)})."
    yearly = running_profit(check, cost)[-1] / TRADING_YEARS
    amount = f"{abs(yearly):.1f}%" if abs(yearly) >= 0.1 else "under 0.1%"
    outcome = f"After costs the rule **{'earns' if yearly > 0 else 'loses'} {amount} a year**"
    limit = 100 * check.trading.forecasts.break_even
    if not limit:
        return f"{test} {outcome}, and it would lose even if trading were free."
    luck = "" if strength else ", and then only by luck"
    # With too few digits the limit could contradict what the rule has just done at this cost.
    rounded = (float(f"{limit:.{digits}g}") for digits in range(2, 17))
    shown = next((one for one in rounded if np.sign(one - cost) == np.sign(limit - cost)), limit)
    return f"{test} {outcome}. It pays only if a trade costs under {shown}%{luck}."


LESSON = Lesson(
    "7. Significant is not profitable",
    "If a pattern is real, can you make money from it?",
    f"Each day for {TRADING_YEARS} years we forecast tomorrow's return from the past. We buy if the forecast "
    "is up, and sell if it is down.",
    _teach,
    "A small p-value says that a pattern is there, not that it is large enough to pay for the trading.",
)
