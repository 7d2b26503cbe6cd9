"""Hong and Lee (2005): Tables 1 to 3."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from mdh_core.models import AR, Constant
from mdh_core.studies.published.datasets import NASDAQ_DAILY, SP500_DAILY
from mdh_core.studies.published.table import (
    ApplicationTable,
    Cell,
    Effort,
    SimulationTable,
    design,
    procedure,
)

SOURCE = "Hong and Lee (2005)"

SIZE_CASES = {"S.1": design("ar1"), "S.2": design("ar_arch")}
POWER_CASES = {
    "P.1": design("bilinear", phi=0.5, b1=0.6, b2=0),
    "P.2": design("nonlinear_ma", phi=0.5),
    "P.3": design("exponential_ar"),
    "P.4": design("threshold_ar"),
    "P.5": design("smooth_transition_ar"),
    "P.6": design("arma"),
    "P.7": design("long_nonlinear_ma"),
    "P.8": design("sign_ar"),
}

OWN_TESTS = {
    f"M{number}({pilot})": procedure("hong_lee_test", model=AR(1), variant=variant, pilot=pilot, draws=0)
    for number, variant in enumerate(("robust", "homoskedastic", "iid"), start=1)
    for pilot in (2, 4, 6)
}
_TESTS = OWN_TESTS | {
    f"{label}({lags})": procedure(test, model=AR(1), lags=lags)
    for label, test in {"Tsay": "tsay_test", "NN": "white_test", "HM": "hamilton_test"}.items()
    for lags in (1, 2, 5)
}

KEY = "M1(c), M2(c) and M3(c) are the robust, homoskedastic and iid Hong-Lee tests with pilot c."
_OTHERS_KEY = "Tsay(p), NN(p) and HM(p) are the tests of Tsay, White and Hamilton with p lags."


def _stock_returns(folder: Path) -> Callable[..., Cell]:
    sp500, nasdaq = (
        100 * np.diff(np.log(index.read(folder)["close"])) for index in (SP500_DAILY, NASDAQ_DAILY)
    )
    columns = {
        "S&P 500": (sp500, Constant()),
        "NASDAQ": (nasdaq, Constant()),
        "S&P 500 AR(2)": (sp500, AR(2)),
        "NASDAQ AR(1)": (nasdaq, AR(1)),
    }

    def cell(column: str, pilot: str) -> Cell:
        returns, model = columns[column]
        return Cell(procedure("hong_lee_test", model=model, pilot=int(pilot), draws=0), returns)

    return cell


TABLES = (
    SimulationTable(
        key="hong-lee-1",
        source=f"{SOURCE}, Table 1",
        subject="Size, AR(1) null",
        paper=Effort(1000, 0),
        cases=SIZE_CASES,
        tests=_TESTS,
        notes=(f"{KEY} {_OTHERS_KEY}",),
    ),
    SimulationTable(
        key="hong-lee-2",
        source=f"{SOURCE}, Table 2",
        subject="Level-corrected power, AR(1) null",
        paper=Effort(500, 0),
        cases=POWER_CASES,
        tests=_TESTS,
        critical_values_from=SIZE_CASES["S.1"],
        notes=(f"{KEY} {_OTHERS_KEY} Critical values are simulated under S.1; the errors allow for that.",),
    ),
    ApplicationTable(
        key="hong-lee-3",
        source=f"{SOURCE}, Table 3",
        subject="S&P 500 and NASDAQ daily returns",
        paper=Effort(1, 0),
        labels=("pilot",),
        cells=_stock_returns,
        shows="statistic",
        notes=(
            "The robust statistic M, on the returns and on their AR residuals. Above 1.645 it rejects at 5%.",
        ),
    ),
)
