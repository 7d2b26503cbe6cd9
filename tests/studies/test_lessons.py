"""What each lesson claims must hold for typical seeds, and its words must follow the sample shown."""

import re
from dataclasses import replace

import numpy as np
import pytest

from mdh_core.inference.catalogue.options import KERNEL
from mdh_core.studies.lessons.counting import Search, Tally, false_alarms, many_tests
from mdh_core.studies.lessons.hidden import DECK, HIDDEN_LAG, by_bandwidth, by_lag, mystery
from mdh_core.studies.lessons.real_data import PAIRS, does_it_lead, model_sunspots
from mdh_core.studies.lessons.samples import (
    CANDIDATES,
    coin_tosses,
    faint_pattern,
    running_profit,
    three_series,
)
from mdh_core.studies.processes import PROCESSES
from mdh_ui.classroom import (
    bootstrap_lesson,
    clustering_lesson,
    guessing_lesson,
    lags_lesson,
    noise_lesson,
    profit_lesson,
    real_lessons,
)
from mdh_ui.classroom.profit_lesson import COST, STRENGTH


def near_five_percent(tally):
    return abs(tally.rate - 0.05) < 3 * np.sqrt(0.05 * 0.95 / tally.total)


def test_the_three_plots_usually_tell_the_three_series_apart():
    samples = [three_series(n=1000, seed=seed) for seed in range(8)]
    as_taught = [all(each.found == each.truth for each in sample) for sample in samples]
    assert sum(as_taught) >= 6
    assert [
        noise_lesson.finding(sample).startswith("The ACF sees nothing") for sample in samples
    ] == as_taught


def test_a_short_sample_is_said_to_miss_the_pattern():
    assert "misses the pattern" in noise_lesson.finding(three_series(n=100, seed=0))


def test_each_draw_shows_the_least_squares_line_of_its_points():
    tosses = coin_tosses(slope=0.4, draws=3, seed=0)
    for draw in range(4):
        slope, intercept = np.polyfit(tosses.past, tosses.points(draw), 1)
        x, y = tosses.line(draw)
        np.testing.assert_allclose(y, intercept + slope * x)
    np.testing.assert_array_equal(coin_tosses(slope=0.4, draws=30, seed=0).signs[:4], tosses.signs)


def test_the_coin_tosses_make_an_honest_test():
    def rejections(slope):
        return Tally.rejections(
            np.array([coin_tosses(slope=slope, draws=99, seed=s).pvalue for s in range(600)])
        )

    assert near_five_percent(rejections(0.0))
    assert rejections(0.4).rate > 0.6


@pytest.mark.parametrize("seed", range(5))
def test_the_orange_bars_hold_the_draws_that_the_pvalue_counts(seed):
    tosses = coin_tosses(slope=0.2, draws=199, seed=seed)
    bars = bootstrap_lesson.pile(tosses).data[0]
    orange = bars.y[np.array(bars.marker.color) == bootstrap_lesson.ORANGE].sum()
    assert bars.y.sum() == 199
    assert tosses.pvalue == (orange + 1) / 200


def test_ljung_box_raises_false_alarms_only_under_clustering():
    calm, stormy = (false_alarms(clustering=clustering, seed=1) for clustering in (0.0, 0.8))
    assert all(map(near_five_percent, [*calm.tallies, calm.outside_band, stormy.tallies[1]]))
    assert min(stormy.tallies[0].rate, stormy.outside_band.rate) > 0.25
    assert "too many" in clustering_lesson.finding(stormy)
    assert "too many" not in clustering_lesson.finding(replace(stormy, ljung_box=np.ones(300)))


def test_the_best_of_five_misleads_and_the_check_does_not():
    search = Search.of_all([many_tests(seed=seed) for seed in range(4)])
    assert search.alarms(5).too_many
    assert near_five_percent(search.alarms(1))
    assert near_five_percent(Tally.rejections(search.joined))


def test_the_distant_pattern_is_found_once_it_is_in_reach():
    found = np.array([by_lag(seed=seed).pvalues <= 0.05 for seed in range(40)])
    assert found[:, : HIDDEN_LAG - 1].mean() < 0.2
    assert found[:, HIDDEN_LAG - 1 :].mean() > 0.9


@pytest.mark.parametrize("kernel", KERNEL.choices)
def test_a_wide_kernel_finds_the_distant_pattern(kernel):
    reach = by_bandwidth(kernel=kernel, seed=1)
    np.testing.assert_allclose(reach.weights.sum(axis=1), 1)
    assert "found" in lags_lesson.finding(reach, 12)
    assert ("no weight" in lags_lesson.finding(reach, 3)) == (kernel not in ("daniell", "quadratic_spectral"))


def test_half_the_deck_is_predictable_and_the_check_usually_knows_which():
    assert 2 * sum(PROCESSES[name].is_martingale_difference(**given) for name, given in DECK) == len(DECK)
    puzzles = [mystery(seed=seed) for seed in range(40)]
    assert sum(puzzle.result.rejected == puzzle.predictable for puzzle in puzzles) >= 34
    for puzzle in puzzles:
        assert guessing_lesson.answer(puzzle, puzzle.predictable).startswith("**Right")
        assert ("finds" in guessing_lesson.finding(puzzle)) == (puzzle.result.rejected == puzzle.predictable)


def test_the_opening_pattern_is_significant_and_loses_money():
    checks = [faint_pattern(strength=STRENGTH, seed=seed) for seed in range(10)]
    said = [profit_lesson.finding(check, STRENGTH, COST) for check in checks]
    assert np.mean(["**significant**" in text and "**loses" in text for text in said]) >= 0.9
    limit = 100 * checks[0].trading.forecasts.break_even
    assert running_profit(checks[0], limit)[-1] == pytest.approx(0, abs=1e-8)


def test_a_strong_pattern_pays_and_no_pattern_is_never_called_real():
    assert "**earns" in profit_lesson.finding(faint_pattern(strength=0.2, seed=0), 0.2, COST)
    assert all(
        "real" not in profit_lesson.finding(faint_pattern(strength=0.0, seed=seed), 0.0, 0.0)
        for seed in range(5)
    )


@pytest.mark.parametrize("change", [0.9999, 1.0001])
def test_the_stated_limit_never_contradicts_the_profit_at_a_cost_next_to_it(change):
    check = faint_pattern(strength=0.2, seed=0)
    limit = 100 * check.trading.forecasts.break_even
    for cost in (float(f"{limit:.2g}"), float(f"{limit:.3g}"), change * limit, 0.2):
        said = profit_lesson.finding(check, 0.2, cost)
        stated = float(re.search(r"costs under ([\d.]+)%", said)[1])
        assert ("**earns" in said) == (cost < stated)


def test_a_lesson_opens_on_the_middle_sample_and_that_shows_what_it_teaches():
    opening = coin_tosses(slope=0.4, draws=999, seed=None)
    slopes = [coin_tosses(slope=0.4, draws=0, seed=seed).slopes[0] for seed in range(CANDIDATES)]
    assert opening.slopes[0] == pytest.approx(np.median(slopes), abs=0.02)
    assert opening.pvalue <= 0.05
    assert noise_lesson.finding(three_series(n=1000, seed=None)).startswith("The ACF sees nothing")
    assert (by_lag(seed=None).pvalues <= 0.05).tolist() == [lag >= HIDDEN_LAG for lag in range(1, 13)]
    assert "**loses" in profit_lesson.finding(faint_pattern(strength=STRENGTH, seed=None), STRENGTH, COST)


def test_the_lessons_on_real_data_have_both_answers_to_show():
    said = [real_lessons.about_model(model_sunspots(model=model)) for model in real_lessons.MODELS]
    assert ["not captured" in text for text in said] == [True, True, True, True, False]
    said = [real_lessons.about_lead(does_it_lead(x=x, y=y)) for x, y in PAIRS]
    assert ["**helps to predict**" in text for text in said] == [True, False, False]
