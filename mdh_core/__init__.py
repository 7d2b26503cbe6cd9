"""Tests of the martingale difference hypothesis. The names below are the public API (docs/api.md)."""

from mdh_core.data.examples import load_example
from mdh_core.data.prepare import Prepared, Recipe, prepare, propose
from mdh_core.data.read import read_table
from mdh_core.data.table import Table
from mdh_core.data.transforms import transform
from mdh_core.data.yahoo import download_prices
from mdh_core.errors import InputError
from mdh_core.hypothesis import Hypothesis
from mdh_core.inference.adcv import adcv_test
from mdh_core.inference.check import check
from mdh_core.inference.classical.auto_portmanteau import auto_portmanteau_test
from mdh_core.inference.classical.auto_variance_ratio import auto_variance_ratio_test
from mdh_core.inference.classical.bartels import bartels_test
from mdh_core.inference.classical.bds import bds_test
from mdh_core.inference.classical.chen_deo import chen_deo_test
from mdh_core.inference.classical.describe import describe
from mdh_core.inference.classical.dominguez_lobato import dominguez_lobato_test
from mdh_core.inference.classical.hamilton import hamilton_test
from mdh_core.inference.classical.portmanteau import portmanteau_test
from mdh_core.inference.classical.runs import runs_test
from mdh_core.inference.classical.tsay import tsay_test
from mdh_core.inference.classical.variance_ratio import variance_ratio_test
from mdh_core.inference.classical.white import white_test
from mdh_core.inference.classical.wright import wright_test
from mdh_core.inference.diagnosis import Diagnosis, diagnose
from mdh_core.inference.hong_lee import hong_lee_test
from mdh_core.inference.mdd import mdd_test
from mdh_core.inference.mddm import mddm_test, pvalues_by_lag
from mdh_core.inference.mem import mem_test
from mdh_core.inference.modulus import FrequencyProfile, spectral_modulus
from mdh_core.inference.predictors import PredictorVerdict
from mdh_core.inference.profiles import LagProfile, acf, adcf, amdcf
from mdh_core.inference.result import Result, Verdict
from mdh_core.inference.search import ModelSearch, find_model
from mdh_core.inference.spectral import spectral_test
from mdh_core.inference.verdict import verdict
from mdh_core.models import (
    ACD,
    AR,
    ARMA,
    EGARCH,
    GARCH,
    HAR,
    MEM,
    SARMA,
    TAR,
    Constant,
    Fit,
    Model,
    Seasonal,
    parse_model,
)
from mdh_core.studies.backtest.result import Backtest
from mdh_core.studies.backtest.study import backtest
from mdh_core.studies.compare.study import Comparison, compare
from mdh_core.studies.efficiency import Efficiency, efficiency_study
from mdh_core.studies.forecasts.check import forecast_check
from mdh_core.studies.forecasts.result import ForecastCheck
from mdh_core.studies.power.rates import Rates
from mdh_core.studies.power.sensitivity import Sensitivity, sensitivity
from mdh_core.studies.power.study import rejection_rates
from mdh_core.studies.processes import simulate
from mdh_core.studies.rolling.study import Rolling, rolling
from mdh_core.studies.screen.study import Screen, screen
from mdh_core.version import __version__

__all__ = [
    "ACD",
    "AR",
    "ARMA",
    "EGARCH",
    "GARCH",
    "HAR",
    "MEM",
    "SARMA",
    "TAR",
    "Backtest",
    "Comparison",
    "Constant",
    "Diagnosis",
    "Efficiency",
    "Fit",
    "ForecastCheck",
    "FrequencyProfile",
    "Hypothesis",
    "InputError",
    "LagProfile",
    "Model",
    "ModelSearch",
    "PredictorVerdict",
    "Prepared",
    "Rates",
    "Recipe",
    "Result",
    "Rolling",
    "Screen",
    "Seasonal",
    "Sensitivity",
    "Table",
    "Verdict",
    "__version__",
    "acf",
    "adcf",
    "adcv_test",
    "amdcf",
    "auto_portmanteau_test",
    "auto_variance_ratio_test",
    "backtest",
    "bartels_test",
    "bds_test",
    "check",
    "chen_deo_test",
    "compare",
    "describe",
    "diagnose",
    "dominguez_lobato_test",
    "download_prices",
    "efficiency_study",
    "find_model",
    "forecast_check",
    "hamilton_test",
    "hong_lee_test",
    "load_example",
    "mdd_test",
    "mddm_test",
    "mem_test",
    "parse_model",
    "portmanteau_test",
    "prepare",
    "propose",
    "pvalues_by_lag",
    "read_table",
    "rejection_rates",
    "rolling",
    "runs_test",
    "screen",
    "sensitivity",
    "simulate",
    "spectral_modulus",
    "spectral_test",
    "transform",
    "tsay_test",
    "variance_ratio_test",
    "verdict",
    "white_test",
    "wright_test",
]
