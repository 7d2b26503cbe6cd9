"""Wang, Zhu and Shao (2022): Tables 1 to 4, and the two tables of the supplement."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from mdh_core.models import AR, TAR, Constant
from mdh_core.studies.processes import PROCESSES
from mdh_core.studies.published import hong_lee, rolla
from mdh_core.studies.published.datasets import US_RATES
from mdh_core.studies.published.table import (
    EVERY_LAG,
    ApplicationTable,
    Cell,
    Design,
    Effort,
    Procedure,
    SimulationTable,
    design,
    procedure,
)

SOURCE = "Wang, Zhu and Shao (2022)"
PAPER = Effort(1000, 1000)
USUAL_DRAWS = 199  # few enough to rerun all the papers' tables on two cores
FORMS, LAGS, NORMS = ("joint", "pairwise"), (3, 6, 9), {"F": "frobenius", "S": "spectral"}
_mddm = partial(procedure, "mddm_test", multiplier="rademacher")


def _one_column_tests(model: object) -> dict[str, Procedure]:
    return {
        f"{form}({lags})": _mddm(model=model, form=form, lags=lags) for form in FORMS for lags in LAGS
    } | {
        label: procedure(
            "spectral_test", model=model, weight=weight, center=False, max_lag=EVERY_LAG, multiplier="mammen"
        )
        for label, weight in {"D_C": "characteristic", "D_I": "indicator"}.items()
    }


_VECTOR_TESTS = {
    f"{form} {letter}({lags})": _mddm(model=AR(1), form=form, norm=norm, lags=lags)
    for form in FORMS
    for letter, norm in NORMS.items()
    for lags in LAGS
} | {
    f"Q{number}({lags})": procedure("portmanteau_test", model=AR(1), variant=variant, lags=lags)
    for number, variant in enumerate(("box_pierce", "hosking", "li_mcleod"), start=1)
    for lags in LAGS
}


def _numbered(first: int, *designs: Design) -> dict[str, Design]:
    return {f"DGP {number}": item for number, item in enumerate(designs, start=first)}


def _vector_cases(first: int, columns: int) -> dict[str, Design]:
    return _numbered(
        first, *(design(name) for name, process in PROCESSES.items() if process.columns == columns)
    )


def _at_three_scales(cases: dict[str, Design]) -> dict[str, Design]:
    scales = {"": 1.0, " × 100": 100.0, " / 100": 0.01}
    return {
        name + suffix: replace(cases[name], scale=scale) for suffix, scale in scales.items() for name in cases
    }


def _interest_rates(folder: Path) -> Callable[..., Cell]:
    logs = np.log(US_RATES.read(folder))
    spread = (logs["tb3ms"] - logs["gs3"]).rolling(3, min_periods=1).mean()
    growth = logs.diff().to_numpy()[1:]
    models = {
        "Constant": Constant(),
        **{f"VAR({order})": AR(order) for order in (2, 6, 7)},
        "TVAR": TAR((2, 6, 7), delay=4, thresholds=(-0.22817, -0.10392), variable=spread.to_numpy()[1:]),
    }

    def cell(test: str, model: str, lags: str) -> Cell:
        form, letter = test.split()
        return Cell(_mddm(model=models[model], form=form, norm=NORMS[letter], lags=int(lags)), growth)

    return cell


_MDDM_KEY = "joint(M) and pairwise(M) are the two forms of the MDDM test, with M lags."
_SPECTRAL_KEY = "D_C and D_I are the spectral test with characteristic and indicator weights."
_VECTOR_KEY = (
    "F and S are the Frobenius and spectral norms. Q1, Q2 and Q3 are the Box-Pierce, Hosking and Li-McLeod "
    "tests. The paper's LM test is not in MDH Lab."
)

TABLES = (
    SimulationTable(
        key="wang-1",
        source=f"{SOURCE}, Table 1",
        subject="Size and power, AR(1) null",
        paper=PAPER,
        usual_draws=USUAL_DRAWS,
        cases=_numbered(1, *hong_lee.SIZE_CASES.values(), *hong_lee.POWER_CASES.values()),
        tests=_one_column_tests(AR(1)) | hong_lee.OWN_TESTS,
        notes=(f"{_MDDM_KEY} {_SPECTRAL_KEY} {hong_lee.KEY}",),
    ),
    SimulationTable(
        key="wang-2",
        source=f"{SOURCE}, Table 2",
        subject="Size and power, VAR(1) null, two columns",
        paper=PAPER,
        usual_draws=USUAL_DRAWS,
        cases=_vector_cases(11, 2),
        tests=_VECTOR_TESTS,
        notes=(f"{_MDDM_KEY} {_VECTOR_KEY}",),
    ),
    SimulationTable(
        key="wang-3",
        source=f"{SOURCE}, Table 3",
        subject="Size and power, VAR(1) null, five columns",
        paper=PAPER,
        usual_draws=USUAL_DRAWS,
        cases=_vector_cases(19, 5),
        tests=_VECTOR_TESTS,
        notes=(f"{_MDDM_KEY} {_VECTOR_KEY}",),
    ),
    ApplicationTable(
        key="wang-4",
        source=f"{SOURCE}, Table 4",
        subject="US interest rates",
        paper=Effort(1, 1000),
        labels=("model", "M"),
        cells=_interest_rates,
        notes=("The MDDM test with M lags, in both forms. F and S are the Frobenius and spectral norms.",),
    ),
    SimulationTable(
        key="wang-s1",
        source=f"{SOURCE}, supplement Table 0.1",
        subject="Size under persistent volatility, at three scales",
        paper=PAPER,
        usual_draws=USUAL_DRAWS,
        cases=_at_three_scales(_numbered(27, *rolla.SIZE_CASES.values())),
        tests=_one_column_tests(Constant()),
        notes=(f"{_MDDM_KEY} {_SPECTRAL_KEY}",),
    ),
    SimulationTable(
        key="wang-s2",
        source=f"{SOURCE}, supplement Table 0.2",
        subject="Power at three scales",
        paper=PAPER,
        usual_draws=USUAL_DRAWS,
        cases=_at_three_scales(
            _numbered(
                32,
                design("noisy_differences"),
                design("bilinear", b1=0.25, b2=0.15),
                design("cubic_ma"),
                design("threshold_ar", below=0.4, above=-0.5, threshold=1),
                design("exponential_ar", phi=0, b=0.6, decay=0.5),
            )
        ),
        tests=_one_column_tests(Constant()),
        notes=(f"{_MDDM_KEY} {_SPECTRAL_KEY}",),
    ),
)
