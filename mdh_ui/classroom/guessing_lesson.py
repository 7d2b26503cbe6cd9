"""Lesson 6: the guessing game."""

from typing import NamedTuple

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.figures.theme import BLUE, GREY, new_figure
from mdh_core.studies.lessons.hidden import Mystery, mystery
from mdh_core.studies.processes import PROCESSES
from mdh_ui.charts import show
from mdh_ui.classroom.parts import Lesson, add, count, series_line, simulated, stated


class Round(NamedTuple):
    truth: bool
    guess: bool
    rejected: bool


def _teach(controls: DeltaGenerator) -> None:
    number = count("round")
    played: dict[int, Round] = st.session_state.setdefault("lesson.played", {})
    puzzle = simulated(mystery, seed=number)
    if puzzle is None:
        return

    def play(guess: bool) -> None:
        played.setdefault(number, Round(puzzle.predictable, guess, bool(puzzle.result.rejected)))

    with controls:
        with st.container(horizontal=True, gap="xsmall"):
            if number in played:
                st.button("Next series", type="primary", on_click=add, args=("round",))
            else:
                st.button("Predictable", on_click=play, args=(True,))
                st.button("Not predictable", on_click=play, args=(False,))
        if played:
            yours = sum(each.guess == each.truth for each in played.values())
            tests = sum(each.rejected == each.truth for each in played.values())
            st.markdown(
                f"Right so far: you **{yours} of {len(played)}**, the check **{tests} of {len(played)}**."
            )
    show(series(puzzle), "", title=f"Series {number + 1}")
    if number in played:
        _reveal(puzzle, played[number].guess)


def _reveal(puzzle: Mystery, guess: bool) -> None:
    words, picture = st.columns(2, gap="medium")
    words.markdown(f"{answer(puzzle, guess)}\n\n{finding(puzzle)}")
    with picture:
        caption = "The line is today's average after similar yesterdays. With no pattern it is about flat."
        show(evidence(puzzle), caption)


def series(mystery: Mystery) -> go.Figure:
    """Without its scale, which would give the process away."""
    figure = series_line(mystery.y, height=145).update_layout(margin_t=4)
    return figure.update_yaxes(showticklabels=False, zeroline=False)


def evidence(mystery: Mystery) -> go.Figure:
    figure = new_figure(x="Yesterday", y="Today", height=180, margin_t=4, showlegend=False, hovermode=False)
    marker = {"color": BLUE, "size": 5, "opacity": 0.3}
    figure.add_scatter(x=mystery.y[:-1], y=mystery.y[1:], mode="markers", marker=marker)
    past, mean, margin = mystery.averages
    figure.add_scatter(
        x=past, y=mean, error_y={"array": margin}, mode="lines+markers", line={"color": BLUE, "width": 3}
    )
    return figure.add_hline(float(mystery.y[1:].mean()), line={"color": GREY, "dash": "dash"})


def answer(mystery: Mystery, guessed_predictable: bool) -> str:
    mark = "Right" if guessed_predictable == mystery.predictable else "Not this time"
    truth = "can" if mystery.predictable else "cannot"
    definition = PROCESSES[mystery.process].definition(mystery.parameters)
    return f"**{mark}: its average {truth} be predicted.**\n\n{definition}"


def finding(mystery: Mystery) -> str:
    outcome = {
        (True, True): "finds the pattern",
        (True, False): "misses the pattern, as any test sometimes does",
        (False, True): "raises a false alarm, as it does about one time in twenty",
        (False, False): "rightly finds no evidence of a pattern",
    }[mystery.predictable, bool(mystery.result.rejected)]
    return f"The check {outcome} ({stated(mystery.result.pvalue)})."


LESSON = Lesson(
    "6. Guess",
    "Can you tell by eye whether a series is predictable?",
    "Could yesterday's value help you to predict today's *average*? For half of these series it could.",
    _teach,
    "A series can look wild and be unpredictable, or look like noise and follow a rule. Test it.",
)
