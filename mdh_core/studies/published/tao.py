"""Tao, Jiang and Shao (2026): Tables 1 to 6, 8 and 9. Table 7 holds running times."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mdh_core.models import AR, GARCH, TAR, Constant, Fit, Model
from mdh_core.models.sample import Sample
from mdh_core.studies.published.datasets import SP500_DAILY, SUNSPOTS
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

SOURCE = "Tao, Jiang and Shao (2026)"
KEY = "The spectral test with indicator (I) or characteristic (C) weights, on a split or the full sample."

_MEAN_CASES = {
    "AR(1)": design("ar1", phi=0.6),
    "AR-EXP": design("ar_skewed"),
    "AR-HET": design("ar_level_variance"),
    "AR-BIL": design("ar_random_coefficient"),
    "AR(2)": design("ar2"),
    "ARMA": design("arma", phi=0.6, theta=0.9),
    "BIL": design("bilinear", phi=0.6, b1=0, b2=0.7),
    "NLMA": design("product_ma", phi=0.6),
    "TAR": design("threshold_ar", below=0.6, above=-0.5, threshold=1),
    "SIGN": design("sign_ar", delay=1, noise=0.43),
    "TEM MAP": design("tent_map"),
    "NAR": design("sine_ar"),
}
_VARIANCE_CASES = {
    "ARCH(1)": design("arch", omega=0.9, alpha=0.1),
    "ARCH(2)": design("long_arch", alpha2=0.8, alpha3=0, alpha4=0, alpha5=0),
    "ARCH(4)": design("long_arch", alpha5=0),
    "ARCH(5)": design("long_arch"),
    "GARCH": design("garch", omega=0.01, alpha=0.29, beta=0.7),
    "GARCH(2,2)": design("long_garch"),
    "EGARCH": design("egarch"),
    "SV": design("volatility_with_feedback"),
    "BIL": design("bilinear", b1=0.8, b2=0),
    "LM": design("logistic_map"),
    "NLMA": design("nonlinear_ma", b=0.8),
}


def _tests(model: object, target: str = "mean") -> dict[str, Procedure]:
    return {
        f"{sample} {letter}": procedure(
            "spectral_test",
            model=model,
            target=target,
            weight=weight,
            split=sample == "split",
            center=False,
            max_lag=EVERY_LAG,
            multiplier="mammen",
        )
        for sample in ("split", "full")
        for letter, weight in {"I": "indicator", "C": "characteristic"}.items()
    }


@dataclass(frozen=True)
class _GarchOfSquares(Model):
    """A zero-mean GARCH, given the squares of the series, so that the tests condition on those."""

    garch: GARCH

    @property
    def spelling(self) -> str:
        return self.garch.spelling

    def _estimate(self, sample: Sample, split: bool) -> Fit:
        sizes = replace(sample, values=np.sqrt(sample.values))  # the likelihood does not see signs
        return replace(self.garch.fit(sizes, split=split), sample=sample)


def _variance_table(number: int, null: str, p: int, q: int) -> SimulationTable:
    tests = _tests(_GarchOfSquares(GARCH(p, q, intercept=False)), "variance")
    return _simulation(
        number,
        f"Size and power, {null} null",
        _VARIANCE_CASES,
        {label: replace(test, on=np.square) for label, test in tests.items()},
        "As in the paper's section 5.2, the tests condition on past squares. MDH Lab's own test of the "
        "variance conditions on the signed series.",
    )


def _simulation(
    number: int, subject: str, cases: Mapping[str, Design], tests: dict[str, Procedure], *notes: str
) -> SimulationTable:
    return SimulationTable(
        key=f"tao-{number}",
        source=f"{SOURCE}, Table {number}",
        subject=subject,
        paper=Effort(1000, 500),
        cases=cases,
        tests=tests,
        notes=(KEY, *notes),
    )


def _daily_returns(folder: Path) -> Callable[..., Cell]:
    returns = np.log(SP500_DAILY.read(folder)["close"]).diff().loc["1988":].to_numpy()[:1138]
    models = {
        "AR(1)": AR(1, intercept=False),
        "GARCH(1,1)": GARCH(1, 1, intercept=False),
        "AR(1)-GARCH(1,1)": GARCH(1, 1, ar=1, intercept=False),
    }
    return lambda test, model, target: Cell(_tests(models[model], target)[test], returns)


def _sunspots(folder: Path) -> Callable[..., Cell]:
    sunspots = SUNSPOTS.read(folder)["sunspots"].to_numpy()
    models = {
        "TAR(11,10,10)": TAR((11, 10, 10), delay=2),
        "Constant": Constant(),
        **{f"AR({order})": AR(order) for order in (5, 10, 11)},
    }
    return lambda test, model: Cell(_tests(models[model])[test], sunspots)


_AR_TESTS = _tests(AR(1, intercept=False))

TABLES = (
    _simulation(1, "Size, AR(1) null", _MEAN_CASES, _AR_TESTS),
    _simulation(2, "Power, AR(1) null", _MEAN_CASES, _AR_TESTS),
    _variance_table(3, "ARCH(1)", 1, 0),
    _variance_table(4, "ARCH(4)", 4, 0),
    _variance_table(5, "GARCH(2,2)", 2, 2),
    _simulation(
        6,
        "Size and power, three-regime TAR null",
        _MEAN_CASES | {"TAR": design("three_regime_ar")},
        _tests(TAR((1, 1, 1), intercept=False)),
    ),
    ApplicationTable(
        key="tao-8",
        source=f"{SOURCE}, Table 8",
        subject="S&P 500 daily returns",
        paper=Effort(1, 500),
        labels=("model", "target"),
        cells=_daily_returns,
        notes=(
            KEY,
            "We take the first 1,138 log differences from January 1988, the count that the paper gives. "
            "It does not write these models out. We fit them with no intercept, as in its simulations.",
        ),
    ),
    ApplicationTable(
        key="tao-9",
        source=f"{SOURCE}, Table 9",
        subject="Sunspots",
        paper=Effort(1, 500),
        labels=("model",),
        cells=_sunspots,
        notes=(KEY,),
    ),
)
