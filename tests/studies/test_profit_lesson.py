"""What the lesson on profit claims holds for typical seeds."""

import numpy as np
import pytest

from mdh_core.studies.lessons.profit import faint_pattern, running_profit
from mdh_ui.classroom.profit_lesson import COST, STRENGTH, finding


def test_the_opening_pattern_is_significant_and_loses_money():
    checks = [faint_pattern(strength=STRENGTH, seed=seed) for seed in range(10)]
    said = [finding(check, STRENGTH, COST) for check in checks]
    assert np.mean(["**significant**" in text and "**loses" in text for text in said]) >= 0.9
    limit = 100 * checks[0].trading.forecasts.break_even
    assert running_profit(checks[0], limit)[-1] == pytest.approx(0, abs=1e-8)


def test_a_strong_pattern_pays_and_no_pattern_is_never_called_real():
    assert "**earns" in finding(faint_pattern(strength=0.2, seed=0), 0.2, COST)
    assert all("real" not in finding(faint_pattern(strength=0.0, seed=seed), 0.0, 0.0) for seed in range(5))
