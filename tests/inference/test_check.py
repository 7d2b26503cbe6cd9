"""`check` against its definitions, written out plainly, and what it says."""

from contextlib import suppress
from itertools import product

import literal
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from series import garch, noise, statistic_and_draws, weights

import mdh_core as mdh
from mdh_core.inference.check import as_found, leading_member
from mdh_core.inference.verdicts.min_p import MinP
from mdh_core.models.multipliers import WindowSeed, permutations
from mdh_core.models.shuffling import Shuffler

DRAWS = 3


def stormy(rows, columns=1, seed=0):
    """Symmetric, and three times as volatile in its middle third."""
    shocks = np.random.default_rng(seed).standard_normal((rows, columns))
    shocks[rows // 3 : 2 * rows // 3] *= 3
    return shocks


def scale_of(e, horizon=1):
    sizes, losses = np.abs(e), {}
    for decay, share in product((0.3, 0.6, 0.8, 0.9, 0.95, 0.98), (0.3, 0.6, 0.8, 0.95)):
        v = [sizes.mean()] * horizon
        for size in sizes[:-horizon]:
            v.append(decay * v[-1] + (1 - decay) * size)
        s = share * np.array(v) + (1 - share) * sizes.mean()
        losses[np.sum(sizes / s + np.log(s))] = s
    flat = np.full(len(e), sizes.mean())
    return losses[min(losses)] if min(losses) < np.sum(sizes / flat + np.log(flat)) - 3 * horizon else flat


def back(series, lag, rows):
    """The value `lag` rows before each of the last `rows`, and 0 before the start."""
    return np.vstack([np.zeros((lag + rows, series.shape[1])), series])[-rows - lag : -lag]


def members(y, e, marks, gradient, *, horizon=1, own_variance=False, weigh=True):
    """By title, a value for each matrix of `marks`. `e` are the residuals, and `gradient` is the model's."""
    n, columns = marks[0].shape
    s = np.column_stack([scale_of(column, horizon) if weigh else np.ones(n) for column in marks[0].T])

    def weighted(a, s):
        return np.column_stack(
            [literal.residuals(gradient / s[:, [k]], a[:, k] / s[:, k]) for k in range(columns)]
        )

    def t2(series, step, s=s):
        """(draws, pairs of columns)"""
        ratios, first = [], weighted(marks[0], s)
        for a in (weighted(a, s) for a in marks):
            row = []
            for x, k in product(back(series, step + horizon - 1, n).T, range(columns)):
                x = x / s[:, k]
                left = max(np.sum(literal.residuals(gradient / s[:, [k]], x) ** 2) / (x @ x), 0.05)
                row.append((x @ a[:, k]) ** 2 / (left * x**2 @ (a if own_variance else first)[:, k] ** 2))
            ratios.append(row)
        return np.array(ratios)

    def centred(values):
        return values - values.mean(axis=0)

    def average(values, span):
        return (
            sum((1 - j / span) * back(values, j - 1, len(values)) for j in range(2, span))
            + (1 - 1 / span) * values
        )

    c, z = centred(e) / e.std(axis=0), centred(y) / y.std(axis=0)
    size, b, lags = centred(np.abs(c)), centred(np.tanh(c / 2)), range(1, min(24, n // 4) + 1)
    b1, b2 = back(b, 1, len(b)), back(b, 2, len(b))
    waves = centred(np.hstack([np.sin(z), np.cos(z), np.sin(2 * z), np.cos(2 * z)]))
    spans = [span for span in (4, 8, 16, 32) if 10 * span <= n // horizon]
    return {
        "Linear": sum(t2(c, j).sum(axis=1) / j**2 for j in range(1, 11)),
        "Single lags": np.max([t2(c, j).max(axis=1) - 2 * np.log(max(j / 3, 1)) for j in lags], axis=0),
        "Size of past values": np.max([t2(size, j).max(axis=1) - 3 * np.log(j) for j in lags], axis=0),
        "Fourier terms": sum(t2(waves, j).sum(axis=1) / j**2 for j in (1, 2, 3)),
        "Products of lags": t2(np.hstack([b * b1, b * b2, b1 * b2]), 1).max(axis=1),
        "Slow movements": t2(np.hstack([average(c, span) for span in spans]), 1).max(axis=1),
        "Recent volatility": t2(np.hstack([average(size, span) for span in spans]), 1).max(axis=1),
        "Linear, unweighted": sum(t2(c, j, np.ones_like(s)).sum(axis=1) / j**2 for j in (1, 2, 3)),
        "weighted marks": [weighted(a, s) for a in marks],
    }


def assert_members(result, expected):
    compared = [one for one in result.results if one.title in expected]
    assert len(compared) >= 7
    for one in compared:
        assert_allclose(statistic_and_draws(one), expected[one.title], 1e-7, 1e-9, err_msg=one.title)


@pytest.mark.parametrize("columns", [1, 2])
def test_the_members_follow_their_formulas(columns):
    y = stormy(120, columns) + 5
    marks = literal.ar_marks(y, 1, weights(DRAWS, 119))
    result = mdh.check(y, model="ar(1)", draws=DRAWS, multiplier="rademacher")
    expected = members(y, marks[0], marks, literal.design(y, 1))
    assert result.settings["weighted"]
    assert_members(result, expected)
    if columns == 1:
        z, weighted = y / y.std(), expected["weighted marks"]
        pairwise = [literal.mddm_statistic(a, z, range(1, 7), "pairwise", "frobenius") for a in weighted]
        summed = [literal.mdd_statistic(a, z, "bartlett", 119**0.4) for a in weighted]
        for one, values in zip(result.results, (pairwise, summed), strict=False):
            assert_allclose(statistic_and_draws(one) / one.statistic, np.divide(values, values[0]), 1e-8)


def test_at_a_horizon_every_member_starts_there():
    y = np.convolve(stormy(202)[:, 0], np.ones(3), "valid")[:, None]
    result = mdh.check(y, horizon=3, draws=DRAWS, multiplier="dependent", memory=9, leverage=False)
    drawn = WindowSeed(0, 0, 200).multipliers("dependent", range(1, DRAWS + 1), range(200), memory=9)
    e = y - y.mean()
    marks = [(a - a.mean())[2:] for a in (e, *(e * w[:, None] for w in drawn.T))]
    assert result.settings["weighted"]
    expected = members(y, e, marks, np.ones((198, 1)), horizon=3)
    del expected["Linear, unweighted"]  # whose marks keep the mean of all 200 rows
    assert_members(result, expected)


def test_skewed_marks_are_shuffled_and_studentised_in_each_draw():
    y = np.random.default_rng(0).exponential(size=(150, 1)) ** 1.5
    result, e = mdh.check(y, draws=DRAWS, leverage=False), y - y.mean()
    shuffled = Shuffler.of(e)(permutations(range(1, DRAWS + 1), 150, seed=0))
    marks = [e, *(a - a.mean() for a in shuffled.transpose(2, 0, 1))]
    assert result.settings["multiplier"] == "shuffle"
    assert_members(result, members(y, e, marks, np.ones((150, 1)), own_variance=True))
    assert "automatic" in mdh.check(y, draws=19, multiplier="mammen").warnings[0]


def test_hits_are_permuted_and_have_a_constant_variance():
    y = noise(100)
    hits = (y <= np.quantile(y, 0.2)) - 0.2
    drawn = np.column_stack([hits, hits[permutations(range(1, DRAWS + 1), 100, seed=0), 0]])
    lagged = [back(y - y.mean(), j, 100)[:, 0] for j in range(1, 11)]
    linear = sum((x @ drawn) ** 2 / (100 * x.var() * hits.var() * j**2) for j, x in enumerate(lagged, 1))
    assert_allclose(
        statistic_and_draws(mdh.check(y, target="quantile", quantile=0.2, draws=DRAWS).results[2]), linear
    )


def test_the_members_are_joined_by_their_penalised_ranks():
    result = mdh.check(stormy(200), draws=199)
    values = np.array([statistic_and_draws(one) for one in result.results])
    ranks = (values[:, None, :] >= values[:, :, None]).sum(axis=2).astype(float)
    for own, column in zip(ranks, values, strict=True):
        top = np.sort(column)[::-1][:20]
        own[column.argmax()] = np.exp(-(top[0] - top[1]) / np.mean(top[1:-1] - top[-1]))
    least = (ranks * np.array([1.5, 4, 1, 1.25, 5, 4, 20, 3, 12, 2])[:, None]).min(axis=0)
    assert_allclose(statistic_and_draws(result), least / 200)
    assert result.pvalue == np.mean(least <= least[0]) == min(one.adjusted_pvalue for one in result.results)


def test_breaking_ties_treats_the_data_as_it_treats_a_draw():
    values = np.random.default_rng(0).exponential(size=(40, 3))
    pvalues = [MinP(np.roll(values, -row, axis=0), [1, 2.5, 7], break_ties=True).pvalue for row in range(40)]
    assert all(np.mean(np.array(pvalues) <= level) <= level for level in np.arange(1, 41) / 40)
    assert min(pvalues) == 1 / 40


@pytest.mark.parametrize(
    ("y", "title"),
    [
        (lfilter([1], np.r_[1, np.zeros(19), -0.4], stormy(500)[:, 0]), "Single lags"),
        (mdh.simulate("product_ma", n=800), "Products of lags"),
    ],
)
def test_a_strong_pattern_reaches_the_smallest_pvalue(y, title):
    result = mdh.check(y, draws=99)
    assert (result.pvalue, leading_member(result).title) == (0.01, title)


def test_a_zero_mean_is_tested():
    y = np.random.default_rng(0).standard_normal(500)
    zero = mdh.check(y, model="zero", draws=DRAWS).results[-1]
    assert_allclose(statistic_and_draws(zero), np.append(y.sum(), y @ weights(DRAWS, 500)) ** 2 / (y @ y))
    result = mdh.check(y + 1, model="zero", draws=199)
    assert result.headline.startswith("There is evidence that the mean is not zero")
    assert not result.warnings
    assert "Zero mean" not in [one.title for one in mdh.check(y + 1, draws=19).results]


def test_a_pattern_is_not_taken_for_a_mean_other_than_zero():
    series = (lfilter([1], [1, -0.8], row) for row in np.random.default_rng(0).standard_normal((12, 300)))
    said = [mdh.check(y, model="zero", draws=39).headline for y in series]
    assert sum(one.startswith("There is evidence that the past predicts") for one in said) >= 10


def test_a_skewed_mean_takes_halls_correction():
    y = np.random.default_rng(0).exponential(size=200) ** 2 - 2
    t, g = np.sqrt(200) * y.mean() / y.std(), np.mean((y - y.mean()) ** 3) / y.std() ** 3 / np.sqrt(200)
    zero = mdh.check(y, model="zero", draws=DRAWS).results[-1]
    assert zero.statistic == pytest.approx((t + g * t**2 / 3 + g**2 * t**3 / 27 + g / 6) ** 2)


def by_spell(calm, storm, rows=1_800):
    y = np.random.default_rng(0).standard_normal(rows)
    y[rows // 3 : rows // 2] *= 4
    for t in range(1, rows):
        y[t] += (storm if rows // 3 <= t < rows // 2 else calm) * y[t - 1]
    return y


@pytest.mark.parametrize(("calm", "storm", "said"), [(0, -0.5, "stormy"), (0.3, 0, "calm"), (0.3, 0.3, None)])
def test_a_pattern_in_one_kind_of_spell_is_called_so(calm, storm, said):
    result = mdh.check(by_spell(calm, storm), draws=99)
    assert result.rejected
    assert [spell for spell in ("calm", "stormy") if f"only in {spell}" in result.conclusion] == [
        said
    ] * bool(said)


def test_plots_weigh_the_rows_as_the_deciding_member_did():
    assert as_found(mdh.check(by_spell(0.3, 0), draws=99)) == {"weighted": True}
    assert as_found(mdh.check(garch(500), model="garch(1,1)", draws=19)) == {}
    assert as_found(mdh.mddm_test(garch(500), draws=19)) == {}


@pytest.mark.parametrize("options", [{}, {"model": "ar(2)", "target": "variance"}, {"horizon": 3}])
def test_units_and_level_change_nothing(options):
    y = stormy(200)
    first, second = (mdh.check(values, draws=39, **options) for values in (y, 1e-4 * y + 1e3))
    assert [one.pvalue for one in first.results] == [one.pvalue for one in second.results]


@pytest.mark.parametrize("test", [mdh.check, mdh.verdict])
def test_a_list_that_skips_the_first_lag_is_warned_of(test):
    assert "test 2 rows ahead" in test(noise(100), lags=[2, 3], draws=19).warnings[0]
    assert not any(
        "list of lags" in said for said in test(noise(100), lags=[2, 3], horizon=2, draws=19).warnings
    )


def test_windows_share_their_draws():
    y = garch(600)
    y[300:500] = lfilter([1], [1, -0.6], y[300:500])
    scan = mdh.rolling(y, window=150, step=75, test="check", joint=True, draws=199)
    assert scan.pvalue <= 0.05
    assert scan.table["pvalue"].idxmin() in scan.table.index[3:6]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rows", [10, 13, 41])
def test_short_and_degenerate_series_get_an_answer_or_a_reason(rows):
    steps = np.arange(rows)
    asked = [
        {},
        {"model": "zero"},
        {"model": "ar(1)"},
        {"target": "variance"},
        {"target": "direction"},
        {"horizon": 2},
    ]
    for y, options in product((steps, (-1.0) ** steps, steps == 0, steps == rows - 1, steps % 3 - 1), asked):
        with suppress(mdh.InputError):
            assert 0 < mdh.check(y, lags=2, draws=19, **options).pvalue <= 1
