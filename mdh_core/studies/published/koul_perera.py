"""Koul and Perera (2021): Tables 1 and 2."""

import numpy as np

from mdh_core.models import MEM
from mdh_core.studies.published.table import Effort, Procedure, SimulationTable, design

SOURCE = "Koul and Perera (2021)"
PAPER = Effort(2000, 1)

_GENERALISED_GAMMA = {"a": 3.0, "c": 0.3}


def _shocks(y: np.ndarray) -> np.ndarray:
    """The series over its fitted conditional mean."""
    return MEM().fit(y).innovations(standardize=False) + 1


_TESTS = {"MDT": Procedure("mem_test", {}, warp_speed=True)} | {
    f"LBQ({lags})": Procedure("portmanteau_test", {"variant": "ljung_box", "lags": lags}, on=_shocks)
    for lags in (5, 10, 15)
}

_NOTES = (
    "MDT is the multiplicative-error test. As in the paper, each replication makes one bootstrap draw, and "
    "the draws together give the critical value. LBQ(M) is Ljung-Box on the fitted shocks. The paper's "
    "KPS, LM and M tests are not in MDH Lab.",
    "The shocks are exponential (E), Weibull (W), gamma (G), generalised gamma (GG) or Burr (B). The "
    "paper gives no shapes, so only the E rows repeat its design; [processes.md](processes.md) has ours. "
    "A dash stands for a figure that is illegible in our copy.",
)

TABLES = (
    SimulationTable(
        key="koul-perera-1",
        source=f"{SOURCE}, Table 1",
        subject="Size",
        paper=PAPER,
        cases={
            "E": design("durations"),
            "W": design("durations", c=0.6),
            "G": design("durations", a=2.0),
            "GG": design("durations", **_GENERALISED_GAMMA),
            "B": design("burr_durations"),
        },
        tests=_TESTS,
        notes=_NOTES,
    ),
    SimulationTable(
        key="koul-perera-2",
        source=f"{SOURCE}, Table 2",
        subject="Power against a square-root term",
        paper=PAPER,
        cases={
            f"{shocks} {gamma}": design("durations", omega=0.1, beta=0.2, gamma=gamma, **shape)
            for shocks, shape in {"E": {}, "GG": _GENERALISED_GAMMA}.items()
            for gamma in (0.3, 0.5, 0.7)
        },
        tests=_TESTS,
        notes=(*_NOTES, "The number after the shocks is the weight of the square root."),
    ),
)
