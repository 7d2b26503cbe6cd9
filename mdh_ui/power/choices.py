"""From the sidebar to a simulation study, and back."""

from collections import Counter
from dataclasses import replace
from typing import Any

import streamlit as st

from mdh_core.errors import InputError
from mdh_core.inference.catalogue import TESTS, Entry, Option
from mdh_core.models import parse_model, presets
from mdh_core.studies.power.analysis import MOST_REPLICATIONS, MOST_ROWS, OF_THE_STUDY, PowerStudy
from mdh_core.studies.power.figures import name_of
from mdh_core.studies.power.study import curve_values
from mdh_core.studies.processes import PROCESSES, find_process
from mdh_core.studies.published.experiments import EXPERIMENTS
from mdh_core.studies.settings import Settings
from mdh_ui import state
from mdh_ui.controls import widgets
from mdh_ui.controls.options import option_widget, read_options

VIEWS = {"rates": "Rejection rates", "curve": "Power curve", "own": "Your own series"}

_TITLES = {name: process.title for name, process in PROCESSES.items()}
_TESTS = {name: name_of(name) for name in TESTS}
_ROWS = (20, MOST_ROWS)
_MOST_COPIES = 9
_TYPED = ("lags", "integers", "numbers")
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
            "Replications", "power-replications", 300, (10, MOST_REPLICATIONS), step=100, help=about
        )

        st.header("Test", anchor=False)
        tests = _choose_tests()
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
        tests=tuple(entry.name for entry, _ in tests),
        test_options=tuple(_read_options(entry, values) for entry, values in tests),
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
    if along and along not in PROCESSES[first].axes:
        raise InputError(f"This study varies {along!r}, which {_TITLES[first]} does not have.")
    copies: Counter[str] = Counter()
    options = {}
    for test in study.chosen.values():
        copies[test.test] += 1
        for option in _options_of(test.entry):
            value = test.options.get(option.name, option.default)
            typed = option.kind in _TYPED and value is not None
            options[f"{test.test}-{copies[test.test]}-{option.name}"] = (
                option.format(value) if typed else value
            )
    restored = {
        "view": "curve" if along else "rates",
        **({"process": first, f"along-{first}": along} if along else {"processes": list(processes)}),
        f"values-{first}-{along}": ", ".join(map(str, values)),
        **{f"{name}-{key}": value for name in processes for key, value in processes[name].items()},
        "n": lengths[0],
        "tests": list(copies),
        **{f"copies-{name}": count for name, count in copies.items()},
        **options,
        "model": parse_model(study.model or "constant").spelling,
        **{name: getattr(study, name) for name in ("replications", "draws", "alpha", "seed")},
    }
    widgets.choices().update({f"power-{key}": value for key, value in restored.items()})


def offer_experiments(study: PowerStudy) -> None:
    """A button for each paper's comparison, and its point for as long as the sidebar shows it."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("Repeat an experiment of", width="content")
        shown = None
        for experiment in EXPERIMENTS.values():
            ready = PowerStudy(**experiment.study)
            shown = experiment if (is_shown := _design(ready) == _design(study)) else shown
            st.button(
                experiment.title.partition(":")[0],
                type="primary" if is_shown else "secondary",
                on_click=restore_study,
                args=(ready,),
            )
    if shown:
        st.markdown(f"**{shown.title}.** {shown.point}")


def _design(study: PowerStudy) -> tuple[Any, ...]:
    tests = [(test.test, test.model, test.all_options) for test in study.chosen.values()]
    return study.processes, study.n, study.vary, study.alpha, tests


def _choose_tests() -> list[tuple[Entry, dict[str, Any]]]:
    """Each test, as often as it is wanted, with what its controls hold."""
    tests = []
    for name in widgets.several("Tests", "power-tests", _TESTS, default=("check", "portmanteau_test")):
        entry, key = TESTS[name], f"power-copies-{name}"
        copies = widgets.choices().get(key, 1)
        for copy in range(1, copies + 1):
            with st.expander(f"Options: {_TESTS[name]}" + (f", no. {copy}" if copy > 1 else "")):
                tests.append((entry, _choose_options(entry, f"power-{name}-{copy}")))
                if copy == copies < _MOST_COPIES:
                    st.button(
                        "Add it again, with other options",
                        f"{key}+",
                        on_click=_add_copy,
                        args=(entry, copies),
                    )
                if copy == copies > 1:
                    st.button("Remove this one", f"{key}-", on_click=state.choose, args=(key, copies - 1))
    return tests


def _add_copy(entry: Entry, copies: int) -> None:
    """It starts with the options of the last, so that changing one of them makes a fair comparison."""
    state.choose(f"power-copies-{entry.name}", copies + 1)
    for option in _options_of(entry):
        old, new = (f"power-{entry.name}-{copy}-{option.name}" for copy in (copies, copies + 1))
        if old in widgets.choices():
            state.choose(new, widgets.choices()[old])


def _options_of(entry: Entry) -> list[Option]:
    """A test makes the study's draws unless it is given its own."""
    options = [one for one in (*entry.own_options, *entry.shared_options) if one.kind != "columns"]
    own = [replace(one, advised=False) for one in options if one.name not in OF_THE_STUDY]
    about = "Leave it empty for the study's number. With 0, a test that has a large-sample p-value uses that."
    bounds = (0, entry.option("draws").bounds[1])  # type: ignore[index]
    draws = replace(entry.option("draws"), default=None, blank="As the study", bounds=bounds, help=about)
    return own + [draws] * entry.uses_draws


def _choose_options(entry: Entry, stem: str) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for option in _options_of(entry):
        key = f"{stem}-{option.name}"
        if option.name in ("memory", "quantile") and option.name not in _in_use(entry, values):
            values[option.name] = option.default
        elif option.kind == "lags":
            about = f"{option.help} A list with commas takes only those lags."
            values[option.name] = widgets.text(option.label, key, option.format(option.default), help=about)
        else:
            values[option.name] = option_widget(option, key)
    return values


def _in_use(entry: Entry, values: dict[str, Any]) -> dict[str, Any]:
    return Settings(
        entry.name, options={name: values[name] for name in ("target", "multiplier") if name in values}
    ).all_options


def _read_options(entry: Entry, values: dict[str, Any]) -> dict[str, Any]:
    options = _options_of(entry)
    defaults = {option.name: option.default for option in options}
    return {name: value for name, value in read_options(options, values).items() if value != defaults[name]}


def _choose_axis(name: str) -> tuple[str, str]:
    along = widgets.select("Vary", f"power-along-{name}", PROCESSES[name].axes)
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
    option = TESTS["check"].option(name)
    assert option.bounds
    whole = option.kind == "integer"
    return widgets.number(
        option.label, f"power-{name}", default, option.bounds, whole=whole, step=step, help=option.help
    )
