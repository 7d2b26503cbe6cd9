"""Compiles every loop ahead of the first user: `python -m mdh_core.warm_up`."""

import mdh_core as mdh
from mdh_core.studies.processes import PROCESSES


def warm_up() -> None:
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
    mdh.GARCH().fit(y)
    mdh.mem_test(y**2, draws=19)


if __name__ == "__main__":
    warm_up()
