"""Processes with two or five columns: a VAR(1), and the departures from it that Wang, Zhu and Shao study."""

from collections.abc import Callable

import numpy as np

from mdh_core.jit import kernel
from mdh_core.studies.processes.nonlinear import TENT_FORMULA, TENT_READING, sign_ar, tent_map
from mdh_core.studies.processes.process import Parameter, Process, driven_by_normals, lagged

_READINGS = {
    "tent_maps": TENT_READING,
    "var_garch": "The variances follow past values, where GARCH has past errors. We run it as printed.",
}


@kernel
def _var(e: np.ndarray, first: np.ndarray, second: np.ndarray, sine: bool) -> np.ndarray:
    y = e.copy()
    for t in range(2, len(y)):
        for j in range(y.shape[1]):
            older = np.sin(0.3 * np.pi * y[t - 2, j]) if sine else y[t - 2, j]
            for i in range(y.shape[1]):
                y[t, i] += first[i, j] * y[t - 1, j] + second[i, j] * older
    return y


@kernel
def _threshold_var(e: np.ndarray, first: np.ndarray, strength: float) -> np.ndarray:
    y = e.copy()
    for t in range(1, len(y)):
        factor = 1.0 if y[t - 1, 0] < 0 else 1 - 2 * strength
        for i in range(y.shape[1]):
            y[t, i] += factor * (first[i] * y[t - 1]).sum()
    return y


@kernel
def _var_garch(correlated: np.ndarray, first: np.ndarray, alpha: float) -> np.ndarray:
    y, variance = correlated.copy(), np.ones(correlated.shape[1])
    for t in range(1, len(y)):
        for i in range(y.shape[1]):
            variance[i] = 0.1 + 0.8 * variance[i] + alpha * y[t - 1, i] ** 2
            y[t, i] = (first[i] * y[t - 1]).sum() + np.sqrt(variance[i]) * correlated[t, i]
    return y


def _by_column(recursion: Callable[..., np.ndarray], e: np.ndarray, *parameters: float) -> np.ndarray:
    return np.column_stack([recursion(column.copy(), *parameters) for column in e.T])


def _latex(matrix: np.ndarray) -> str:
    if len(matrix) > 2:
        return f"{matrix[0, 0]:g}"  # a multiple of the identity
    rows = (" & ".join(f"{entry:g}" for entry in row) for row in matrix)
    return r"\begin{pmatrix} " + r" \\ ".join(rows) + r" \end{pmatrix}"


def _family(
    suffix: str, first_dgp: int, *, first: np.ndarray, second: np.ndarray, shock: np.ndarray, wave: np.ndarray
) -> dict[str, Process]:
    """Eight processes around y_t = `first` y_{t-1} + noise, in the order in which the paper numbers them."""
    columns, nothing = len(first), np.zeros_like(first)
    base = f"y_t = {_latex(first)} y_{{t-1}}"
    strength = Parameter("strength", "Strength of the departure from VAR(1), k", 1.0, 0.0, 1.0)
    mixing = np.linalg.cholesky(0.3 * np.eye(columns) + 0.7).T
    recipes: dict[str, tuple[str, str, str, Callable[..., np.ndarray], tuple[Parameter, ...]]] = {
        "var": (
            "VAR(1)",
            "Every column carries over a share of the last row.",
            base + r" + \varepsilon_t",
            lambda e: _var(e, first, nothing, False),
            (),
        ),
        "var_garch": (
            "VAR(1) with GARCH errors",
            "A VAR(1) whose correlated shocks come in bursts.",
            base + r" + e_t, \quad \operatorname{var}(e_{ti}) = v_{ti} = 0.1 + 0.8 v_{t-1,i}"
            r" + \alpha y_{t-1,i}^2, \quad \operatorname{corr}(e_{ti}, e_{tj}) = 0.7",
            lambda e, alpha: _var_garch(e @ mixing, first, alpha),
            (Parameter("alpha", "Reaction to the last value, α", 0.1, 0.0, 0.1),),
        ),
        "var2": (
            "VAR(2)",
            "A second lag that a VAR(1) misses.",
            base + rf" + k \cdot {_latex(second)} y_{{t-2}} + \varepsilon_t",
            lambda e, strength: _var(e, first, strength * second, False),
            (strength,),
        ),
        "varma": (
            "VARMA(1,1)",
            "A moving-average term that a VAR(1) misses.",
            base + rf" + k \cdot {_latex(shock)} \varepsilon_{{t-1}} + \varepsilon_t",
            lambda e, strength: _var(e + strength * lagged(e) @ shock.T, first, nothing, False),
            (strength,),
        ),
        "sign_var": (
            "Sign AR",
            "In each column, only the direction of the last value matters.",
            r"y_t = \operatorname{sign}(y_{t-1}) + s \varepsilon_t",
            lambda e, noise: _by_column(sign_ar, e, 1.0, 1, noise),
            (Parameter("noise", "Size of the noise, s", 0.43, 0.1, 3.0),),
        ),
        "tent_maps": (
            "Noisy tent maps",
            "Each column follows its own tent map, with noise.",
            "y_t = " + TENT_FORMULA,
            lambda e, noise: _by_column(tent_map, e, noise),
            (Parameter("noise", "Size of the noise, s", 1.0, 0.0, 2.0),),
        ),
        "sine_var": (
            "VAR with a sine of the second lag",
            "A wave in the row before last, which a VAR(1) misses.",
            base + rf" + k \cdot {_latex(wave)} \sin(0.3 \pi y_{{t-2}}) + \varepsilon_t",
            lambda e, strength: _var(e, first, strength * wave, True),
            (strength,),
        ),
        "threshold_var": (
            "Threshold VAR",
            "At full strength the coefficients change sign with the first column.",
            base + r" \, (1 - 2k \cdot 1[y_{t-1,1} \ge 0]) + \varepsilon_t",
            lambda e, strength: _threshold_var(e, first, strength),
            (strength,),
        ),
    }
    return {
        f"{name}_{suffix}": Process(
            title=f"{title}, {columns} columns",
            description=description,
            formula=formula,
            generate=driven_by_normals(recursion, columns),
            parameters=parameters,
            columns=columns,
            used_in=f"Wang DGP {dgp}",
            reading=_READINGS.get(name, ""),
        )
        for dgp, (name, (title, description, formula, recursion, parameters)) in enumerate(
            recipes.items(), start=first_dgp
        )
    }


MULTIVARIATE = _family(
    "pair",
    11,
    first=np.array([[0.6, -0.4], [0.8, 0.2]]),
    second=np.array([[0.4, 0.2], [0.2, 0.4]]),
    shock=np.array([[0.5, 0.4], [0.4, 0.5]]),
    wave=np.array([[0.6, 0.4], [0.4, 0.6]]),
) | _family(
    "five", 19, first=0.3 * np.eye(5), second=0.2 * np.eye(5), shock=0.3 * np.eye(5), wave=0.3 * np.eye(5)
)
