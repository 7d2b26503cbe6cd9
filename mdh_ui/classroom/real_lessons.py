"""Lessons 9 and 10, on real data: has my model captured it, and does X lead Y?"""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.data.examples import EXAMPLES
from mdh_core.figures import series_figure
from mdh_core.figures.theme import BLUE, new_figure
from mdh_core.studies.lessons.real_data import NOISE, PAIRS, Attempt, Lead, does_it_lead, model_sunspots
from mdh_ui.charts import show
from mdh_ui.classroom.parts import Lesson, simulated, stated
from mdh_ui.controls import widgets

HEIGHT = 250
MODELS = {
    "constant": "The plain average",
    "ar(1)": "Last year: AR(1)",
    "ar(2)": "Two years: AR(2)",
    "ar(9)": "Nine years: AR(9)",
    "tar(9,9,delay=2)": "Two AR(9) with a threshold",
}


def _teach_models(controls: DeltaGenerator) -> None:
    with controls:
        model = widgets.select("Model", "lesson-model", MODELS, default="ar(2)")
    if attempt := simulated(model_sunspots, model=model):
        fit = attempt.result.fit
        both = pd.DataFrame({"Sunspots": fit.sample.values[:, 0]}, fit.sample.index)
        left, right = st.columns([3, 2], gap="medium")
        with left:
            figure = series_figure(both.assign(Model=fit.fitted.iloc[:, 0]), height=HEIGHT)
            show(figure, EXAMPLES["sunspots"].credit_note, title="What the model expects each year")
        with right:
            figure = attempt.left_over.panel().figure.update_layout(height=HEIGHT)
            show(figure, "An orange bar is a lag that predicts them.", title="Can its errors be predicted?")
        st.markdown(about_model(attempt))
        for warning in attempt.result.warnings:
            st.caption(warning)


def about_model(attempt: Attempt) -> str:
    fit, shown = attempt.result.fit, stated(attempt.result.pvalue)
    share = max(0.0, 1 - fit.residuals.to_numpy().var() / fit.sample.values[fit.start :].var())
    explains = f"This model explains **{share:.0%}** of the variance"
    if attempt.result.rejected:
        return f"{explains}, and its errors can be predicted ({shown}): it has **not captured** all there is."
    return (
        f"{explains}, and there is **no evidence** of a pattern in its errors ({shown}). That does not prove "
        "it right, least of all as it was picked after trying others on these same years."
    )


def _teach_leads(controls: DeltaGenerator) -> None:
    with controls:
        x, y = widgets.select("X and Y", "lesson-pair", {pair: " → ".join(pair) for pair in PAIRS})
    if lead := simulated(does_it_lead, x=x, y=y):
        left, right = st.columns(2, gap="medium")
        with left:
            show(scatter(lead), EXAMPLES["investment"].credit_note, title="One quarter and the next")
        with right:
            figure = lead.result.lag_panels(x)[1].figure.update_layout(height=HEIGHT)
            caption = "An orange bar is a lag at which a surprise in X goes with a later one in Y."
            show(figure, caption, title="What X adds to Y's own past")
        st.markdown(about_lead(lead))


def scatter(lead: Lead) -> go.Figure:
    figure = new_figure(x=f"{lead.x.name}, last quarter", y=f"{lead.y.name} now", height=HEIGHT, margin_t=4)
    marker = {"color": BLUE, "size": 6, "opacity": 0.5}
    return figure.add_scatter(x=lead.x[:-1], y=lead.y[1:], mode="markers", marker=marker, hoverinfo="skip")


def about_lead(lead: Lead) -> str:
    x, y, shown = str(lead.x.name).lower(), str(lead.y.name).lower(), stated(lead.result.pvalue)
    now, before = lead.x.corr(lead.y), lead.x.shift().corr(lead.y)
    together = (
        f"Their correlation is {now:.2f} in the same quarter, and {before:.2f} with X a quarter earlier."
    )
    if lead.result.rejected:
        return f"{together} Knowing {x} **helps to predict** {y}, beyond its own past ({shown})."
    sample = " These are the middle one of many such samples, by p-value." if lead.x.name == NOISE else ""
    return f"{together} There is **no evidence** that knowing {x} adds to the past of {y} ({shown}).{sample}"


LESSONS = (
    Lesson(
        "9. Check a model",
        "Has my model captured it?",
        "These are three centuries of real sunspot counts. A model forecasts each year from earlier ones. If "
        "it has captured all that the past says, its *errors* are a martingale difference. Try larger "
        "models until the check finds nothing left.",
        _teach_models,
        "A close fit is not a complete one. Test the errors: if they can be predicted, the model can be "
        "bettered.",
    ),
    Lesson(
        "10. Does X lead Y?",
        "Does one series help to predict another?",
        "This is the real growth of US consumption and investment, 1959-2009, in percent a quarter. X "
        "*leads* Y if its past improves on what Y's own past predicts. Try it both ways, and with random "
        "numbers.",
        _teach_leads,
        "Moving together is not leading, and leading is not causing: something else may move both.",
    ),
)
