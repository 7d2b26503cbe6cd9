"""The Classroom, Size and power and Methods pages, each opened on its own."""

import json
import socket
from functools import partial
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest
from visiting import unescaped

import mdh_core as mdh
from mdh_core.inference.catalogue import TESTS
from mdh_core.report import methods
from mdh_core.studies import cluster
from mdh_core.studies.power.analysis import PowerStudy, SensitivityStudy
from mdh_core.studies.power.figures import name_of
from mdh_core.studies.power.sensitivity import sensitivity
from mdh_core.studies.power.study import curve_values
from mdh_core.studies.processes import PROCESSES, simulate
from mdh_core.studies.published.experiments import EXPERIMENTS
from mdh_ui.classroom import LESSONS
from mdh_ui.state import Visit

PAGES = Path(__file__).parents[2] / "pages"
SMALL = {"power-replications": 20, "power-n": 60}


@pytest.fixture(autouse=True)
def no_host_scheduler(monkeypatch):
    monkeypatch.delenv("MDH_SCHEDULER", raising=False)


def visit(script, choices=(), **query):
    app = AppTest.from_file(str(PAGES / script), default_timeout=300)
    app.session_state["visit"] = Visit(dict(choices))
    app.query_params.update(query)
    assert not app.run().exception
    return app


def study(**choices):
    return visit(
        "5_Size_and_power.py", choices=SMALL | {f"power-{key}": value for key, value in choices.items()}
    )


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()


def shown_rates(app):
    table = app.table[0].value
    return [unescaped(cell) for cell in table[next(name for name in table if name.startswith("Rate"))]]


def percents(rates):
    return [f"{100 * rate:.1f}" for rate in rates.table["rate"]]


def words(app):
    return "\n".join(element.value for element in (*app.markdown, *app.caption, *app.info, *app.warning))


@pytest.mark.parametrize("name", LESSONS)
def test_each_lesson_has_a_picture_and_one_thing_to_remember(name):
    app = visit("4_Classroom.py", lesson=name)
    assert not app.error
    assert app.get("plotly_chart")
    assert [note.value for note in app.info] == [f"**Remember.** {LESSONS[name].remember}"]


def test_draws_pile_up_until_the_data_change():
    app = press(press(visit("4_Classroom.py", lesson="2. The bootstrap"), "Draw once"), "Draw 10")
    assert " of 12." in words(app)
    assert " of 1." in words(press(app, "New sample"))


def test_the_game_hides_the_answer_until_a_guess_and_keeps_the_score():
    app = visit("4_Classroom.py", lesson="6. Guess")
    assert "be predicted.**" not in words(app)
    assert "be predicted.**" in words(press(app, "Predictable"))
    assert "be predicted.**" not in words(press(app, "Next series"))
    assert "of 2**" in words(press(app, "Not predictable"))


def test_the_page_gives_the_rates_of_the_function():
    tests = ["mdd_test", "tsay_test"]
    app = study(processes=["sine_ar"], tests=tests, model="ar(1)", seed=3, **{"sine_ar-b": 1.5})
    expected = mdh.rejection_rates(
        {"sine_ar": {"b": 1.5}}, tests, n=60, replications=20, model=mdh.AR(1), seed=3
    )
    assert shown_rates(app) == percents(expected)


def test_a_test_that_does_not_apply_is_left_out_with_its_reason():
    app = study(processes=["var_pair"], tests=["mddm_test", "mdd_test"])
    assert "one column" in app.warning[0].value
    assert list(app.table[0].value["Test"]) == [name_of("mddm_test")]


@pytest.mark.parametrize(
    ("choices", "complaint"),
    [
        ({"processes": []}, "at least one process"),
        ({"processes": ["garch"], "garch-alpha": 0.9}, "explodes"),
        ({"view": "curve", "values-nonlinear_ma-b": "0, much"}, "numbers with commas"),
        ({"view": "curve", "values-nonlinear_ma-b": "0, 99"}, "from -1.5 to 1.5"),
        ({"view": "curve", "along-nonlinear_ma": "n", "values-nonlinear_ma-n": "5"}, "sample size"),
    ],
)
def test_bad_choices_are_explained_and_the_controls_stay(choices, complaint):
    app = study(**choices)
    assert complaint in app.error[0].value
    assert "Replications" in [box.label for box in app.sidebar.number_input]


def test_a_long_study_waits_for_its_button():
    app = study(replications=50_000)
    assert "Run" in [button.label for button in app.button]
    assert not app.get("plotly_chart")


@pytest.mark.parametrize(("n", "vary"), [((50,), None), ((40, 80), None), ((50,), ("b", (0.0, 0.7)))])
def test_a_saved_study_comes_back_the_same(n, vary, monkeypatch):
    parameters = {"phi": 0.2} | ({} if vary else {"b": 0.4})
    plan = PowerStudy(
        processes={"nonlinear_ma": parameters},
        tests=("mdd_test", "mdd_test"),
        test_options=({"kernel": "parzen"}, {"bandwidth": 3.5, "target": "direction"}),
        n=n,
        replications=15,
        model="ar(3)",
        vary=vary,
        draws=39,
        alpha=0.1,
        seed=7,
    )
    saved = PowerStudy.from_study(json.loads(json.dumps(plan.study)))
    monkeypatch.setattr("mdh_ui.takeaway.restore_from_link_or_file", lambda *kinds: saved)
    assert shown_rates(visit("5_Size_and_power.py")) == percents(plan.run())


def test_a_test_is_added_again_with_other_options():
    app = study(processes=["arch"], tests=["mddm_test"], **{"mddm_test-1-lags": "2"})
    press(app, "Add it again, with other options")
    [box for box in app.selectbox if box.label == "Form"][1].select_index(1).run()
    tests = [partial(mdh.mddm_test, lags=2, form=form) for form in ("pairwise", "joint")]
    assert shown_rates(app) == percents(mdh.rejection_rates("arch", tests, n=60, replications=20))
    assert len(shown_rates(press(app, "Remove this one"))) == 1


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_a_papers_button_puts_its_very_design_in_the_sidebar(name, monkeypatch):
    monkeypatch.setattr("mdh_ui.power.views.compute", lambda *_, **__: None)
    title = EXPERIMENTS[name].title
    app = press(study(), title.partition(":")[0])
    assert (title in words(app), list(app.error), list(app.warning)) == (True, [], [])
    assert title not in words(
        next(box for box in app.number_input if box.label == "Sample size").set_value(77).run()
    )


def test_the_hosts_scheduler_is_asked(monkeypatch):
    pytest.importorskip("distributed", reason="Dask is an optional extra")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as nobody:  # ours, and not listening
        nobody.bind(("127.0.0.1", 0))
        monkeypatch.setenv("MDH_SCHEDULER", f"tcp://127.0.0.1:{nobody.getsockname()[1]}")
        assert "No Dask scheduler answers" in study(seed=404).error[0].value


@pytest.mark.parametrize("name", PROCESSES)
def test_every_proposed_curve_can_be_simulated(name):
    for parameter in PROCESSES[name].parameters:
        values = curve_values(parameter)
        assert len(values) > 1
        assert all(len(simulate(name, n=30, **{parameter.name: value})) == 30 for value in values)


def test_own_series_says_what_the_test_could_have_found():
    app = visit(
        "5_Size_and_power.py", choices={"power-view": "own", "test": "mddm_test", "own-replications": 20}
    )
    if "Run" in [button.label for button in app.button]:
        press(app, "Run")
    assert words(app).count("of the time once its strength is about") == 2
    assert "Take it away" in [heading.value for heading in app.subheader]
    assert not app.error


def test_a_saved_study_of_ones_own_series_opens_that_view(monkeypatch):
    monkeypatch.setattr(
        "mdh_ui.takeaway.restore_from_link_or_file", lambda *kinds: SensitivityStudy(replications=777)
    )
    app = visit("5_Size_and_power.py")
    assert app.main.radio[0].value == "Your own series"
    assert app.main.number_input[0].value == 777


def test_rejections_that_volatility_causes_are_not_called_power():
    y = simulate("stochastic_volatility", n=500)
    findings = sensitivity(y, "portmanteau_test", replications=60).findings
    assert all("with none planted" in sentence for _, sentence in findings)


@pytest.mark.parametrize("topic", methods.TOPICS)
def test_each_topic_of_the_methods_is_shown(topic):
    expected = methods.describe(TESTS["check"]) if topic == "tests" else methods.topic(topic)
    assert expected in words(visit("6_Methods.py", topic=topic))
