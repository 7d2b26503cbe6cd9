"""A simulated series, whose truth is known."""

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.data.source import Source
from mdh_core.data.table import Table
from mdh_core.errors import InputError
from mdh_core.studies.processes import PROCESSES, Parameter, find_process, simulate
from mdh_ui.controls import widgets
from mdh_ui.jobs import compute
from mdh_ui.state import choices, held, turn_to

_LENGTH, _LONGEST = 1000, 1_000_000


def choose_simulated(page: DeltaGenerator) -> tuple[Source, Table] | None:
    titles = {name: process.title for name, process in PROCESSES.items()}
    name = widgets.select("Process", "simulate", titles, default="ar1")
    process = PROCESSES[name]
    turn_to(f"simulated {name}")
    parameters = {parameter.name: _slider(name, parameter) for parameter in process.parameters[:1]}
    with st.expander("Length, seed and other parameters" if process.parameters[1:] else "Length and seed"):
        n = widgets.number("Length", "simulate-n", _LENGTH, (20, _LONGEST), step=100)
        about = "Another seed draws another sample from the same process."
        seed = widgets.number("Seed of the sample", "simulate-seed", 0, (0, 2**32 - 1), help=about)
        parameters |= {parameter.name: _slider(name, parameter) for parameter in process.parameters[1:]}
    source = Source("simulated", name, {"n": n, "seed": seed, **parameters})
    key = "simulation", repr(source)
    if key not in held().get("simulation", {}):
        with page:
            table = compute(key, lambda _: _table(source), label="Simulating", button="Simulate", keep=False)
        if table is None:
            return None
        held()["simulation"] = {key: table}
    return source, held()["simulation"][key]


def restore_simulated(source: Source) -> None:
    options = dict(source.options)
    length, seed = options.pop("n", _LENGTH), options.pop("seed", 0)
    if not all(isinstance(one, int) for one in (length, seed)) or not 0 < length <= _LONGEST or seed < 0:
        raise InputError(f"A simulated series needs a whole seed, and a length of at most {_LONGEST:,}.")
    parameters = find_process(source.name).settings(**options)
    choices().update({"simulate": source.name, "simulate-n": length, "simulate-seed": seed})
    choices().update({f"simulate-{source.name}-{name}": value for name, value in parameters.items()})
    turn_to(f"simulated {source.name}")


def show_truth(source: Source) -> None:
    """The formula, its parameters, and the answer that a perfect test would give."""
    process = PROCESSES[source.name]
    parameters = {p.name: source.options.get(p.name, p.default) for p in process.parameters}
    if process.is_martingale_difference(**parameters):
        truth = "**is a martingale difference**: its past says nothing about its mean"
    else:
        truth = "**is not a martingale difference**: its past helps to predict its mean"
    with st.container(border=True):
        st.markdown(f"The truth: this simulated series {truth}.")
        st.latex(process.formula)
        values = "".join(f" {p.label} = {parameters[p.name]:g}." for p in process.parameters)
        st.caption(f"{process.description}{values}")


def _slider(process: str, parameter: Parameter) -> float:
    kind = int if parameter.whole else float
    key, bounds = f"simulate-{process}-{parameter.name}", (kind(parameter.low), kind(parameter.high))
    return widgets.slider(parameter.label, key, kind(parameter.default), bounds, step=kind(parameter.step))


def _table(source: Source) -> Table:
    frame = pd.DataFrame(simulate(source.name, **source.options))
    frame.columns = ["y"] if frame.shape[1] == 1 else [f"y{i + 1}" for i in range(frame.shape[1])]
    note = f"Simulated: {PROCESSES[source.name].title}, seed {source.options['seed']}."
    return Table(frame, frame.columns[0], (note,))
