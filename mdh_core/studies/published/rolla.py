"""Rolla: Tables 1 to 5."""

from collections.abc import Callable
from math import ceil
from pathlib import Path
from typing import Any

from mdh_core.studies.published.datasets import SP500_MONTHLY
from mdh_core.studies.published.table import (
    EVERY_LAG,
    ApplicationTable,
    Cell,
    Effort,
    Procedure,
    SimulationTable,
    design,
    procedure,
)

SOURCE = "Rolla"
PAPER = Effort(1000, 499)

SIZE_CASES = {
    "DGP 1": design("iid_normal"),
    "DGP 2": design("garch", alpha=0.01, beta=0.97),
    "DGP 3": design("garch", alpha=0.09, beta=0.89),
    "DGP 4": design("garch", alpha=0.09, beta=0.90),
    "DGP 5": design("stochastic_volatility"),
}
_POWER_CASES = {
    "DGP 6": design("threshold_ar", below=-1.5, above=0.5),
    "DGP 7": design("bilinear", b1=0.15, b2=0.05),
    "DGP 8": design("bilinear", b1=0.25, b2=0.25),
    "DGP 9": design("nonlinear_ma"),
    "DGP 10": design("cubic_ma"),
}


def _own_tests(**multipliers: Any) -> dict[str, Procedure]:
    def bandwidth(fifths: int) -> Callable[[int], int]:
        return lambda n: ceil(n ** (fifths / 5))

    return {
        f"{kernel.title()} {fifths}/5": Procedure(
            "mdd_test", {"kernel": kernel, **multipliers}, bandwidth=bandwidth(fifths)
        )
        for kernel in ("parzen", "bartlett")
        for fifths in (1, 2, 3)
    }


_ALL_TESTS = {
    **_own_tests(multiplier="normal"),
    **{f"pairwise({lags})": procedure("mddm_test", lags=lags, multiplier="mammen") for lags in (1, 3, 6)},
    "EV": procedure("spectral_test", max_lag=EVERY_LAG, multiplier="rademacher"),
}
_DEPENDENT_TESTS = _own_tests(multiplier="dependent", memory=7)


def _monthly_returns(folder: Path) -> Callable[..., Cell]:
    returns = SP500_MONTHLY.read(folder)["excess_return"].to_numpy()

    def cell(column: str, bandwidth: str) -> Cell:
        test = "adcv_test" if column == "independence" else "mdd_test"
        memory = column.partition("memory ")[2]
        multipliers = (
            {"multiplier": "dependent", "memory": int(memory)} if memory else {"multiplier": "normal"}
        )
        return Cell(procedure(test, bandwidth=int(bandwidth), **multipliers), returns)

    return cell


_KEY = (
    "The MDD test is named by its kernel and by the power of n that gives its bandwidth, which we round up "
    "as the paper's Table 5 does."
)
_OTHERS_KEY = "pairwise(M) is the MDDM test, and EV the spectral test of Escanciano and Velasco."

TABLES = (
    SimulationTable(
        key="rolla-1",
        source=f"{SOURCE}, Table 1",
        subject="Size",
        paper=PAPER,
        cases=SIZE_CASES,
        tests=_ALL_TESTS,
        notes=(f"{_KEY} {_OTHERS_KEY}",),
    ),
    SimulationTable(
        key="rolla-2",
        source=f"{SOURCE}, Table 2",
        subject="Size with dependent multipliers",
        paper=PAPER,
        cases=SIZE_CASES,
        tests=_DEPENDENT_TESTS,
        notes=(_KEY,),
    ),
    SimulationTable(
        key="rolla-3",
        source=f"{SOURCE}, Table 3",
        subject="Power",
        paper=PAPER,
        cases=_POWER_CASES,
        tests=_ALL_TESTS,
        notes=(f"{_KEY} {_OTHERS_KEY}",),
    ),
    SimulationTable(
        key="rolla-4",
        source=f"{SOURCE}, Table 4",
        subject="Power with dependent multipliers",
        paper=PAPER,
        cases=_POWER_CASES,
        tests=_DEPENDENT_TESTS,
        notes=(f"{_KEY} The paper labels its last row Parzen a second time; we read Bartlett.",),
    ),
    ApplicationTable(
        key="rolla-5",
        source=f"{SOURCE}, Table 5",
        subject="S&P 500 monthly returns",
        paper=Effort(1, 499),
        labels=("bandwidth",),
        cells=_monthly_returns,
        notes=(
            "The ADCV test of independence, and the MDD test of the mean with independent and dependent "
            "multipliers. The paper names no kernel; we take Bartlett's.",
        ),
    ),
)
