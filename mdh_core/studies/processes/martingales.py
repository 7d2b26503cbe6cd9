"""Martingale differences: the mean cannot be predicted, though the size of the next move often can."""

import numpy as np

from mdh_core.jit import kernel
from mdh_core.studies.processes.process import Parameter, Process, autoregression, driven_by_normals


def garch(shocks: np.ndarray, omega: float, alphas: list[float], betas: list[float]) -> np.ndarray:
    return _garch(shocks, omega, np.array(alphas, float), np.array(betas, float))


@kernel
def _garch(shocks: np.ndarray, omega: float, alphas: np.ndarray, betas: np.ndarray) -> np.ndarray:
    variance = np.full(len(shocks), omega / max(1 - alphas.sum() - betas.sum(), 0.01))
    y = np.sqrt(variance) * shocks
    for t in range(max(len(alphas), len(betas)), len(y)):
        variance[t] = omega
        for j, alpha in enumerate(alphas):
            variance[t] += alpha * y[t - 1 - j] ** 2
        for j, beta in enumerate(betas):
            variance[t] += beta * variance[t - 1 - j]
        y[t] = np.sqrt(variance[t]) * shocks[t]
    return y


def _egarch(e: np.ndarray, gamma: float, alpha: float, beta: float, omega: float) -> np.ndarray:
    news = omega + alpha * (np.abs(e) - np.sqrt(2 / np.pi)) + gamma * e
    return np.exp(autoregression(np.append(0.0, news[:-1]), beta) / 2) * e


def _stochastic_volatility(e: np.ndarray, gamma: float, rho: float) -> np.ndarray:
    return e[:, 0] * np.exp(autoregression(gamma * e[:, 1], rho))


@kernel
def _volatility_with_feedback(e: np.ndarray, alpha: float, rho: float) -> np.ndarray:
    y, variance = e[:, 0].copy(), 1.0
    for t in range(1, len(y)):
        variance = alpha * y[t - 1] ** 2 + np.exp(rho * np.log(variance) + e[t, 1])
        y[t] *= np.sqrt(variance)
    return y


def _omega(default: float) -> Parameter:
    return Parameter("omega", "Floor of the variance, ω", default, 0.001, 2.0)


def _weights(name: str, what: str, *defaults: float) -> tuple[Parameter, ...]:
    return tuple(
        Parameter(f"{name}{lag}", f"Weight of the {what} at lag {lag}", default, 0.0, 0.99)
        for lag, default in enumerate(defaults, start=1)
    )


_WEIGHTS_WITHIN_ONE = (
    lambda p: sum(value for name, value in vars(p).items() if name != "omega") <= 1 + 1e-9,
    "weights that add up to 1 at most",
)

MARTINGALES = {
    "iid_normal": Process(
        title="Independent normal noise",
        description="Nothing about the past matters.",
        formula=r"y_t = \varepsilon_t",
        generate=lambda rng, n: rng.standard_normal(n),
        martingale=True,
        used_in="Rolla DGP 1; Wang DGP 27",
    ),
    "iid_student": Process(
        title="Independent heavy-tailed noise",
        description="Nothing about the past matters, but extreme values are common.",
        formula=r"y_t \sim t_\nu \text{, independent}",
        generate=lambda rng, n, nu: rng.standard_t(nu, n),
        parameters=(Parameter("nu", "Degrees of freedom, ν", 5.0, 2.1, 30.0),),
        martingale=True,
    ),
    "arch": Process(
        title="ARCH(1)",
        description="A large move makes another large move likely, in either direction.",
        formula=r"y_t = \sigma_t \varepsilon_t, \quad \sigma_t^2 = \omega + \alpha y_{t-1}^2",
        generate=driven_by_normals(lambda e, alpha, omega: garch(e, omega, [alpha], [])),
        parameters=(Parameter("alpha", "Reaction to the last move, α", 0.57, 0.0, 0.99), _omega(0.43)),
        martingale=True,
        used_in="the errors of Hong-Lee S.2; Tao ARCH(1)",
    ),
    "long_arch": Process(
        title="ARCH with up to five lags",
        description="The last five moves set the size of the next.",
        formula=r"y_t = \sigma_t \varepsilon_t, \quad \sigma_t^2 = \omega + \sum_{j=1}^5 \alpha_j y_{t-j}^2",
        generate=driven_by_normals(lambda e, omega, **alphas: garch(e, omega, list(alphas.values()), [])),
        parameters=(*_weights("alpha", "squared value", 0.1, 0.2, 0.2, 0.1, 0.3), _omega(0.9)),
        martingale=True,
        requires=_WEIGHTS_WITHIN_ONE,
        used_in="Tao ARCH(2), ARCH(4) and ARCH(5)",
    ),
    "garch": Process(
        title="GARCH(1,1)",
        description="Long calm and stormy spells, as in daily returns.",
        formula=r"y_t = \sigma_t \varepsilon_t, \quad "
        r"\sigma_t^2 = \omega + \alpha y_{t-1}^2 + \beta \sigma_{t-1}^2",
        generate=driven_by_normals(lambda e, alpha, beta, omega: garch(e, omega, [alpha], [beta])),
        parameters=(
            Parameter("alpha", "Reaction to the last move, α", 0.09, 0.0, 0.99),
            Parameter("beta", "Memory of the variance, β", 0.89, 0.0, 0.99),
            _omega(0.001),
        ),
        martingale=True,
        requires=_WEIGHTS_WITHIN_ONE,
        used_in="Rolla DGP 2-4; Wang DGP 28-30; Tao GARCH",
    ),
    "long_garch": Process(
        title="GARCH(2,2)",
        description="Calm and stormy spells, with two lags of each ingredient.",
        formula=r"y_t = \sigma_t \varepsilon_t, \quad "
        r"\sigma_t^2 = \omega + \sum_{j=1}^2 (\alpha_j y_{t-j}^2 + \beta_j \sigma_{t-j}^2)",
        generate=driven_by_normals(
            lambda e, alpha1, alpha2, beta1, beta2, omega: garch(e, omega, [alpha1, alpha2], [beta1, beta2])
        ),
        parameters=(
            *_weights("alpha", "squared value", 0.2, 0.2),
            *_weights("beta", "variance", 0.3, 0.1),
            _omega(0.1),
        ),
        martingale=True,
        requires=_WEIGHTS_WITHIN_ONE,
        used_in="Tao GARCH(2,2)",
    ),
    "egarch": Process(
        title="Exponential GARCH",
        description="Falls raise the volatility more than rises do.",
        formula=r"y_t = \sigma_t \varepsilon_t, \quad \ln \sigma_t^2 = \omega + \beta \ln \sigma_{t-1}^2"
        r" + \alpha (\lvert\varepsilon_{t-1}\rvert - \sqrt{2/\pi}) + \gamma \varepsilon_{t-1}",
        generate=driven_by_normals(_egarch),
        parameters=(
            Parameter("gamma", "Reaction to the sign, γ", -0.8, -1.0, 1.0),
            Parameter("alpha", "Reaction to the size, α", 0.3, 0.0, 1.0),
            Parameter("beta", "Memory of the variance, β", 0.9, 0.0, 0.99),
            Parameter("omega", "Constant, ω", 0.01, -0.1, 0.1),
        ),
        martingale=True,
        used_in="Tao EGARCH",
    ),
    "stochastic_volatility": Process(
        title="Stochastic volatility",
        description="The volatility wanders by itself, which gives very heavy tails.",
        formula=r"y_t = e^{h_t} \varepsilon_t, \quad h_t = \rho h_{t-1} + \gamma u_t",
        generate=driven_by_normals(_stochastic_volatility, 2),
        parameters=(
            Parameter("gamma", "Volatility of the volatility, γ", 0.32, 0.0, 0.6),
            Parameter("rho", "Memory of the volatility, ρ", 0.936, 0.0, 0.99),
        ),
        martingale=True,
        used_in="Rolla DGP 5; Wang DGP 31",
    ),
    "volatility_with_feedback": Process(
        title="Stochastic volatility with feedback",
        description="A wandering volatility that also reacts to the last move; it spans orders of magnitude.",
        formula=r"y_t = \sigma_t \varepsilon_t, \quad "
        r"\sigma_t^2 = \alpha y_{t-1}^2 + \exp(\rho \ln \sigma_{t-1}^2 + u_t)",
        generate=driven_by_normals(_volatility_with_feedback, 2),
        parameters=(
            Parameter("alpha", "Reaction to the last move, α", 0.1, 0.0, 0.5),
            Parameter("rho", "Memory of the volatility, ρ", 0.98, 0.0, 0.98),
        ),
        martingale=True,
        used_in="Tao SV",
        reading="The paper does not define the volatility shock. We take it as standard normal.",
    ),
}
