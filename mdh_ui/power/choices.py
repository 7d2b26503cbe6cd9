"""From the sidebar to a simulation study, and back."""

from typing import Any

import streamlit as st

from mdh_core.errors import InputError
from mdh_core.inference.catalogue import TESTS, Option, find_test
from mdh_core.models import parse_model, presets
from mdh_core.studies.kinds import PowerStudy
from mdh_core.studies.power.study import curve_values
from mdh_core.studies.power.tables import axis_labels, name_of
from mdh_core.studies.processes import PROCESSES, find_process
from mdh_ui.controls import widgets

VIEWS = {"rates": "Rejection rates", "curve": "Power curve", "own": "Your own series"}

_TITLES = {name: process.title for name, process in PROCESSES.items()}
_TESTS = {name: name_of(name) for name in TESTS}
_ROWS = (20, 100_000)
_LENGTHS = Option(
    "n", "Sample sizes", "integers", (50, 100, 200, 400), "Rows in each series, with commas between."
)
_VALUES = Option("values", "Values", "numbers", (), "The points of the curve, with commas between.")


def choose_study(*, curve: bool) -> PowerStudy:
    """Draw the sidebar. Typed lists are read last, so that a slip in one leaves every control in place."""
    with st.sidebar:
        st.header("Simulate", anchor=False)
        if curve:
            names: tuple[str, ...] = (
                widgets.select("Process", "power-process", _TITLES, default="nonlinear_ma"),
            )
            along, typed = _choose_axis(names[0])
        else:
            usual = ("iid_normal", "arch", "threshold_ar", "nonlinear_ma")
            names, along, typed = (
                widgets.several("Processes", "power-processes", _TITLES, default=usual),
                None,
                "",
            )
        processes = {name: _choose_parameters(name, along) for name in names}
        n = 0 if along == "n" else widgets.number("Sample size", "power-n", 200, _ROWS, step=50)
        about = "How many series to simulate. Four times as many halve the margin of error."
        replications = widgets.number(
            "Replications", "power-replications", 300, (10, 100_000), step=100, help=about
        )

        st.header("Test", anchor=False)
        usual_tests = ("mddm_test", "portmanteau_test")
        tests = widgets.several(
            "Tests", "power-tests", _TESTS, default=usual_tests, help="Each at its defaults."
        )
        restored = widgets.choices().get("power-model", "constant")
        about = "Fitted to each simulated series. The tests then run on its residuals."
        models = {
            spelling: parse_model(spelling).in_words() for spelling in ("constant", *presets(), restored)
        }
        models["constant"] = "None: test the series itself"
        model = widgets.select("Model", "power-model", models, help=about)
        with st.expander("More test settings"):
            draws, alpha, seed = (
                _shared("draws", 199, 100),
                _shared("alpha", 0.05, 0.01),
                _shared("seed", 0, 1),
            )

    if not names or not tests:
        raise InputError("Choose at least one process and one test, in the settings at the side.")
    lengths = _LENGTHS.parse(typed) if along == "n" else (n,)
    if not all(_ROWS[0] <= length <= _ROWS[1] for length in lengths):
        raise InputError(f"Each sample size must be from {_ROWS[0]} to {_ROWS[1]:,}.")
    return PowerStudy(
        processes=processes,
        tests=tests,
        n=tuple(sorted(set(lengths))),
        replications=replications,
        model=None if model == "constant" else model,
        vary=(along, tuple(sorted(set(_VALUES.parse(typed))))) if along and along != "n" else None,
        draws=draws,
        alpha=alpha,
        seed=seed,
    )


def restore_study(study: PowerStudy) -> None:
    """Make the sidebar show a saved study."""
    processes = {name: find_process(name).settings(**given) for name, given in study.processes.items()}
    lengths = study.n
    along, values = study.vary or (("n", lengths) if len(lengths) > 1 else (None, ()))
    if not processes or not lengths:
        raise InputError("This study names no process or no sample size.")
    if along and (len(processes) > 1 or (along != "n" and len(lengths) > 1)):
        raise InputError("This study has several power curves, and the page draws one. Run it from Python.")
    first = next(iter(processes))
    if along and along not in axis_labels(first):
        raise InputError(f"This study varies {along!r}, which {_TITLES[first]} does not have.")
    restored = {
        "view": "curve" if along else "rates",
        **({"process": first, f"along-{first}": along} if along else {"processes": list(processes)}),
        f"values-{first}-{along}": ", ".join(map(str, values)),
        **{f"{name}-{key}": value for name in processes for key, value in processes[name].items()},
        "n": lengths[0],
        "tests": [find_test(test).name for test in study.tests],
        "model": parse_model(study.model or "constant").spelling,
        **{name: getattr(study, name) for name in ("replications", "draws", "alpha", "seed")},
    }
    widgets.choices().update({f"power-{key}": value for key, value in restored.items()})


def _choose_axis(name: str) -> tuple[str, str]:
    along = widgets.select("Vary", f"power-along-{name}", axis_labels(name))
    parameter = next((each for each in PROCESSES[name].parameters if each.name == along), None)
    option, usual = (_VALUES, curve_values(parameter)) if parameter else (_LENGTHS, _LENGTHS.default)
    text = ", ".join(f"{value:g}" for value in usual)
    return along, widgets.text(option.label, f"power-values-{name}-{along}", text, help=option.help)


def _choose_parameters(name: str, varied: str | None) -> dict[str, float]:
    free = [parameter for parameter in PROCESSES[name].parameters if parameter.name != varied]
    if not free:
        return {}
    with st.expander(f"Adjust: {PROCESSES[name].title}"):
        return {
            p.name: widgets.number(
                p.label, f"power-{name}-{p.name}", p.default, (p.low, p.high), whole=p.whole, step=p.step
            )
            for p in free
        }


def _shared(name: str, default: float, step: float) -> Any:
    option = TESTS["verdict"].option(name)
    assert option.bounds
    whole = option.kind == "integer"
    return widgets.number(
        option.label, f"power-{name}", default, option.bounds, whole=whole, step=step, help=option.help
    )
