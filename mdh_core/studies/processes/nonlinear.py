"""Processes whose mean is a curved or broken function of past values."""

import math

import numpy as np

from mdh_core.jit import kernel
from mdh_core.studies.processes.process import Parameter, Process, driven_by_normals, phi, when_zero

TENT_PEAK = 0.49999  # at exactly 1/2, binary arithmetic sends every orbit to zero within 53 steps


@kernel
def _threshold(e: np.ndarray, above: float, below: float, threshold: float) -> np.ndarray:
    y = e.copy()
    for t in range(1, len(y)):
        y[t] += (below if y[t - 1] < threshold else above) * y[t - 1]
    return y


@kernel
def _three_regimes(e: np.ndarray, middle: float, below: float, above: float, threshold: float) -> np.ndarray:
    y = e.copy()
    for t in range(1, len(y)):
        y[t] += (below if y[t - 1] < -threshold else middle if y[t - 1] < threshold else above) * y[t - 1]
    return y


@kernel
def _smooth_transition(e: np.ndarray, speed: float) -> np.ndarray:
    y = e.copy()
    for t in range(1, len(y)):
        y[t] += 1 - 0.5 * y[t - 1] - (4 + 0.4 * y[t - 1]) / (1 + np.exp(-speed * y[t - 1]))
    return y


@kernel
def _exponential(e: np.ndarray, b: float, phi: float, decay: float) -> np.ndarray:
    y = e.copy()
    for t in range(1, len(y)):
        y[t] += (phi + b * np.exp(-decay * y[t - 1] ** 2)) * y[t - 1]
    return y


@kernel
def _sine(e: np.ndarray, b: float, phi: float) -> np.ndarray:
    y = e.copy()
    for t in range(2, len(y)):
        y[t] += phi * y[t - 1] + b * np.sin(0.3 * np.pi * y[t - 2])
    return y


@kernel
def sign_ar(e: np.ndarray, b: float, delay: int, noise: float) -> np.ndarray:
    y = noise * e
    for t in range(delay, len(y)):
        y[t] += b * np.sign(y[t - delay])
    return y


@kernel
def tent_map(e: np.ndarray, noise: float) -> np.ndarray:
    y = noise * e
    y[0] = math.erfc(e[0] / math.sqrt(2)) / 2  # uniform on [0, 1]
    for t in range(1, len(y)):
        y[t] += max(0.0, min(y[t - 1] / TENT_PEAK, (1 - y[t - 1]) / (1 - TENT_PEAK)))
    return y


@kernel
def _logistic_map(uniforms: np.ndarray) -> np.ndarray:
    y = uniforms.copy()
    for t in range(1, len(y)):
        if 0 < y[t - 1] < 1:  # rounding can land on 1, and then on 0 for ever: start afresh instead
            y[t] = 4 * y[t - 1] * (1 - y[t - 1])
    return y


TENT_FORMULA = r"\max\{0, \min(y_{t-1}/a, (1 - y_{t-1})/(1 - a))\} + s \varepsilon_t, \quad a = 0.49999"
TENT_READING = (
    "Wang et al. add unit noise to a map defined on [0, 1] only. The noise leaves that interval at once, and "
    "extending the two branches explodes. We take the map as zero outside [0, 1]."
)

NONLINEAR = {
    "threshold_ar": Process(
        title="Threshold AR",
        description="One rule after a low value, another after a high one.",
        formula=r"y_t = \varepsilon_t + \begin{cases} \phi_{\text{below}}\, y_{t-1} & y_{t-1} < r \\ "
        r"\phi_{\text{above}}\, y_{t-1} & y_{t-1} \ge r \end{cases}",
        generate=driven_by_normals(_threshold),
        parameters=(
            Parameter("above", "Slope above the threshold", -0.5, -2.0, 0.99),
            Parameter("below", "Slope below the threshold", 0.5, -2.0, 0.99),
            Parameter("threshold", "Threshold, r", 0.0, -2.0, 2.0),
        ),
        martingale=when_zero("above", "below"),
        requires=(lambda p: p.above * p.below < 1, "slopes whose product is below 1"),
        used_in="Hong-Lee P.4; Wang DGP 6 and 35; Rolla DGP 6; Tao TAR (Table 2)",
    ),
    "three_regime_ar": Process(
        title="Threshold AR with three regimes",
        description="Different rules after low, middling and high values.",
        formula=r"y_t = \varepsilon_t + \begin{cases} \phi_{\text{below}}\, y_{t-1} & y_{t-1} < -r \\ "
        r"\phi_{\text{middle}}\, y_{t-1} & -r \le y_{t-1} < r \\ "
        r"\phi_{\text{above}}\, y_{t-1} & y_{t-1} \ge r \end{cases}",
        generate=driven_by_normals(_three_regimes),
        parameters=(
            Parameter("middle", "Slope in the middle", -0.5, -2.0, 2.0),
            Parameter("below", "Slope below", 0.6, -0.99, 0.99),
            Parameter("above", "Slope above", 0.3, -0.99, 0.99),
            Parameter("threshold", "Half-width of the middle, r", 1.0, 0.1, 3.0),
        ),
        martingale=when_zero("middle", "below", "above"),
        used_in="Tao TAR (Table 6)",
    ),
    "smooth_transition_ar": Process(
        title="Smooth-transition AR",
        description="One rule fades into another as the last value rises.",
        formula=r"y_t = 1 - 0.5 y_{t-1} - \frac{4 + 0.4 y_{t-1}}{1 + e^{-\alpha y_{t-1}}} + \varepsilon_t",
        generate=driven_by_normals(_smooth_transition),
        parameters=(Parameter("speed", "Speed of the transition, α", 1.0, 0.0, 10.0),),
        used_in="Hong-Lee P.5; Wang DGP 7",
        reading="Hong and Lee give no value for the speed. We take 1, as Wang et al. do.",
    ),
    "exponential_ar": Process(
        title="Exponential AR",
        description="Small values carry over more strongly than large ones.",
        formula=r"y_t = (\phi + b e^{-\gamma y_{t-1}^2}) y_{t-1} + \varepsilon_t",
        generate=driven_by_normals(_exponential),
        parameters=(
            Parameter("b", "Extra weight near zero, b", 10.0, -10.0, 10.0),
            phi(0.5),
            Parameter("decay", "How fast it fades, γ", 1.0, 0.1, 5.0),
        ),
        martingale=when_zero("b", "phi"),
        used_in="Hong-Lee P.3; Wang DGP 5 and 36",
    ),
    "sine_ar": Process(
        title="AR with a sine of the second lag",
        description="A straight line in the last value, a wave in the one before.",
        formula=r"y_t = \phi y_{t-1} + b \sin(0.3 \pi y_{t-2}) + \varepsilon_t",
        generate=driven_by_normals(_sine),
        parameters=(Parameter("b", "Height of the wave, b", 0.7, -2.0, 2.0), phi(0.6)),
        martingale=when_zero("b", "phi"),
        used_in="Tao NAR",
    ),
    "sign_ar": Process(
        title="Sign AR",
        description="Only the direction of one earlier value matters.",
        formula=r"y_t = b \operatorname{sign}(y_{t-d}) + s \varepsilon_t",
        generate=driven_by_normals(sign_ar),
        parameters=(
            Parameter("b", "Push, b", 1.0, -2.0, 2.0),
            Parameter("delay", "Delay, d", 6, 1, 24),
            Parameter("noise", "Size of the noise, s", 1.0, 0.1, 3.0),
        ),
        martingale=when_zero("b"),
        used_in="Hong-Lee P.8; Wang DGP 10; Tao SIGN",
    ),
    "tent_map": Process(
        title="Tent map",
        description="Without noise it is uncorrelated, yet each value fixes the next exactly.",
        formula="y_t = " + TENT_FORMULA,
        generate=driven_by_normals(tent_map),
        parameters=(Parameter("noise", "Size of the noise, s", 0.0, 0.0, 2.0),),
        used_in="Tao TEM MAP",
        reading='Printed as "temp map". With noise, the map is zero outside [0, 1].',
    ),
    "logistic_map": Process(
        title="Logistic map",
        description="Chaos: uncorrelated, yet each value fixes the next exactly.",
        formula=r"y_t = 4 y_{t-1} (1 - y_{t-1})",
        generate=lambda rng, n: _logistic_map(rng.random(n)),
        used_in="Tao LM",
        reading="In floating point an orbit can land on 0 and stay. It then starts afresh at random.",
    ),
}
