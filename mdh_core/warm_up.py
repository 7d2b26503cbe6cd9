"""Compiles every loop ahead of the first user: `python -m mdh_core.warm_up`."""

from collections.abc import Callable
from functools import partial

import numpy as np

import mdh_core as mdh
from mdh_core.studies.processes import PROCESSES


def opening_steps() -> list[Callable[[], object]]:
    """Small calls that load, or compile, what the dashboard's opening view needs."""
    y = np.random.default_rng(0).standard_normal(100)
    return [partial(step, y, draws=19) for step in (mdh.check, mdh.amdcf, mdh.adcf, mdh.spectral_modulus)]


def warm_up() -> None:
    for step in opening_steps():
        step()
    for name in PROCESSES:
        mdh.simulate(name, n=100)
    y = mdh.simulate("garch", n=200)
    mdh.verdict(y, draws=19, multiplier="dependent")
    mdh.diagnose(y, draws=19, model=mdh.TAR((1, 1, 1)))
    mdh.auto_variance_ratio_test(y, draws=19, multiplier="rademacher+shuffle")
    mdh.auto_variance_ratio_test(y, draws=19)
    mdh.forecast_check(y)
    for multiplier in ("normal", "shuffle"):
        mdh.adcf(y, draws=19, multiplier=multiplier)
    mdh.spectral_modulus(y, draws=19)
    for model in (mdh.GARCH(), mdh.EGARCH()):
        model.fit(y)
    mdh.bds_test(y)
    mdh.mem_test(y**2, draws=19)


if __name__ == "__main__":
    warm_up()
