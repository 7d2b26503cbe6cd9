"""Processes whose mean depends on products of past shocks. Several are uncorrelated, yet predictable."""

import numpy as np

from mdh_core.jit import kernel
from mdh_core.studies.processes.process import (
    Parameter,
    Process,
    autoregression,
    driven_by_normals,
    lagged,
    phi,
    when_zero,
)


@kernel
def _bilinear(e: np.ndarray, b1: float, b2: float, phi: float) -> np.ndarray:
    y = e.copy()
    for t in range(2, len(y)):
        y[t] += phi * y[t - 1] + e[t - 1] * (b1 * y[t - 1] + b2 * y[t - 2])
    return y


def _five_squares(e: np.ndarray, b: float, phi: float) -> np.ndarray:
    return autoregression(e + sum(b**j * lagged(e, j) ** 2 for j in range(1, 6)), phi)


MOVING_AVERAGES = {
    "nonlinear_ma": Process(
        title="Nonlinear moving average",
        description="A large shock of either sign pushes the next value one way. Uncorrelated when φ is 0.",
        formula=r"y_t = \phi y_{t-1} + b \varepsilon_{t-1}^2 + \varepsilon_t",
        generate=driven_by_normals(lambda e, b, phi: autoregression(e + b * lagged(e) ** 2, phi)),
        parameters=(Parameter("b", "Weight of the squared shock, b", -0.6, -1.5, 1.5), phi(0.0)),
        martingale=when_zero("b", "phi"),
        used_in="Hong-Lee P.2; Wang DGP 4; Rolla DGP 9; Tao NLMA (Tables 3-5)",
    ),
    "long_nonlinear_ma": Process(
        title="Nonlinear moving average with five lags",
        description="The last five squared shocks matter, each less than the one before.",
        formula=r"y_t = \phi y_{t-1} + \sum_{j=1}^5 b^j \varepsilon_{t-j}^2 + \varepsilon_t",
        generate=driven_by_normals(_five_squares),
        parameters=(Parameter("b", "Weight of the first squared shock, b", 0.5, 0.0, 1.0), phi(0.5)),
        martingale=when_zero("b", "phi"),
        used_in="Hong-Lee P.7; Wang DGP 9",
    ),
    "product_ma": Process(
        title="Product of the last two shocks",
        description="When φ is 0 no single lag predicts the mean, though two lags together do.",
        formula=r"y_t = \phi y_{t-1} + b \varepsilon_{t-1} \varepsilon_{t-2} + \varepsilon_t",
        generate=driven_by_normals(lambda e, b, phi: autoregression(e + b * lagged(e) * lagged(e, 2), phi)),
        parameters=(Parameter("b", "Weight of the product, b", 0.7, -1.5, 1.5), phi(0.0)),
        martingale=when_zero("b", "phi"),
        used_in="Tao NLMA (Tables 2 and 6)",
    ),
    "cubic_ma": Process(
        title="Cubic moving average",
        description="Uncorrelated and spiky, with a mean that is hard to see from the past.",
        formula=r"y_t = \varepsilon_{t-1} \varepsilon_{t-2} (\varepsilon_{t-2} + \varepsilon_t + 1)",
        generate=driven_by_normals(lambda e: lagged(e) * lagged(e, 2) * (lagged(e, 2) + e + 1)),
        used_in="Rolla DGP 10; Wang DGP 34",
    ),
    "bilinear": Process(
        reading="Rolla prints weights of 0.25 and 0.25, and Wang et al. 0.25 and 0.15. We follow each.",
        title="Bilinear",
        description="The last shock multiplies past values.",
        formula=r"y_t = \phi y_{t-1} + \varepsilon_{t-1} (b_1 y_{t-1} + b_2 y_{t-2}) + \varepsilon_t",
        generate=driven_by_normals(_bilinear),
        parameters=(
            Parameter("b1", "Shock times the last value, b₁", 0.25, -0.9, 0.9),
            Parameter("b2", "Shock times the value before last, b₂", 0.15, -0.9, 0.9),
            phi(0.0),
        ),
        martingale=when_zero("b1", "b2", "phi"),
        used_in="Hong-Lee P.1; Wang DGP 3 and 33; Rolla DGP 7 and 8; Tao BIL",
    ),
}
