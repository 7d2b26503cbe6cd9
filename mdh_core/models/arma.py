"""ARMA and seasonal ARMA."""

from dataclasses import dataclass, field

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats
from mdh_core.models.base import spell
from mdh_core.models.estimation import for_optimiser, quietly
from mdh_core.models.lags import Lags
from mdh_core.models.mean import Mean, Terms
from mdh_core.models.mean_equation import MeanEquation
from mdh_core.models.sample import Data, Sample
from mdh_core.models.seasonal import LONGEST_PERIOD

HIGHEST_ORDER = 24
HIGHEST_SEASONAL_ORDER = 3
_LIKELIHOOD_ROWS = 2_000  # the exact likelihood is slow; the refinement uses every row


@dataclass(frozen=True, eq=False)
class ARMA(Mean):
    """An autoregressive moving average: y_t = c + p lags of y + q lags of the shock + the shock.

    statsmodels finds the maximum of the likelihood. That is then refined to the minimum of the conditional
    sum of squares, because the bootstrap takes the residuals to be orthogonal to their gradient. It takes
    one column.

    Parameters
    ----------
    p : int, default 1
        The number of past values, from 0 to 24.
    q : int, default 1
        The number of past shocks, from 0 to 24.
    regressors : array, Series or DataFrame, optional
        As for `AR`. They enter the equation beside the lags (ARMAX).

    References
    ----------
    Escanciano, J. C. (2006). Goodness-of-fit tests for linear and nonlinear time series models. Journal of
    the American Statistical Association 101, 531-541.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("arma", n=500, seed=1)
    >>> fit = mdh.ARMA(1, 1).fit(y)
    >>> list(fit.estimates.index)
    ['intercept', 'lag 1', 'shock lag 1']
    >>> mdh.spectral_test(y, model=fit, draws=199).null
    'The model (ARMA(1,1)) captures all that the past says about the mean.'
    """

    p: int = 1
    q: int = 1
    regressors: Data | None = field(default=None, repr=False)

    family = "arma"
    title = noun = "ARMA"
    presets = ("arma(1,1)", "arma(1,1)+garch(1,1)")
    uses_past = searched = True
    splits_well = False

    def __post_init__(self) -> None:
        self._settle(**_orders(self.p, self.q))

    @property
    def spelling(self) -> str:
        return spell("arma", self.p, self.q)

    def name(self, columns: int) -> str:
        return f"ARMA({self.p},{self.q})"

    def terms(self, sample: Sample) -> Terms:
        return Terms((Lags.up_to(self.p),), (Lags.up_to(self.q, "shock "),))

    def _first_guess(self, equation: MeanEquation) -> Floats | None:
        if self.outside:
            return None
        from statsmodels.tsa.arima.model import ARIMA

        try:
            with quietly():
                data = for_optimiser(equation.values[-_LIKELIHOOD_ROWS:, 0])
                model = ARIMA(data, order=(self.p, 0, self.q), trend="n", concentrate_scale=True)
                parameters = np.append(0.0, model.fit(return_params=True, low_memory=True))
        except (np.linalg.LinAlgError, ValueError):  # the refinement then starts from white noise
            return np.zeros(equation.size)
        parameters = np.nan_to_num(parameters)
        if (root := equation.ma_roots(parameters)[0]) > 0.98:
            parameters[1 + self.p :] *= (0.98 / root) ** np.arange(1, self.q + 1)
        return parameters


@dataclass(frozen=True, eq=False)
class SARMA(Mean):
    """Seasonal ARMA: each ARMA polynomial is multiplied by one in the lags that are whole cycles.

    It is estimated by conditional least squares, and takes one column. For seasonal ARIMA, difference the
    series first. The default is then Box and Jenkins's airline model.

    Parameters
    ----------
    p, q : int, default 0 and 1
        The numbers of past values and of past shocks, from 0 to 24.
    P, Q : int, default 0 and 1
        The same for whole cycles back, from 0 to 3.
    period : int, default 12
        The rows in one cycle, from 2 to 366.
    intercept : bool, default True
        Whether the mean has a constant term.
    regressors : array, Series or DataFrame, optional
        As for `AR`.

    References
    ----------
    Box, G. E. P. and Jenkins, G. M. (1970). Time Series Analysis: Forecasting and Control. Holden-Day.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> fit = mdh.SARMA(0, 1, 0, 1, 12).fit(mdh.simulate("arma", n=300, seed=1))
    >>> fit.label, list(fit.estimates.index)
    ('seasonal ARMA(0,1)(0,1) of period 12', ['intercept', 'shock lag 1', 'seasonal shock lag 12'])
    """

    p: int = 0
    q: int = 1
    P: int = 0
    Q: int = 1
    period: int = 12
    intercept: bool = True
    regressors: Data | None = field(default=None, repr=False)

    family = "sarma"
    title = "Seasonal ARMA"
    noun = "seasonal ARMA"
    presets = ("sarma(0,1,0,1,12)",)
    uses_past = searched = True
    splits_well = False

    def __post_init__(self) -> None:
        self._settle(
            **_orders(self.p, self.q),
            P=checks.whole_number("The seasonal AR order P", self.P, 0, HIGHEST_SEASONAL_ORDER),
            Q=checks.whole_number("The seasonal MA order Q", self.Q, 0, HIGHEST_SEASONAL_ORDER),
            period=checks.whole_number("The period", self.period, 2, LONGEST_PERIOD),
            intercept=checks.flag("intercept", self.intercept),
        )

    @property
    def spelling(self) -> str:
        return spell("sarma", self.p, self.q, self.P, self.Q, self.period, intercept=(self.intercept, True))

    def name(self, columns: int) -> str:
        return f"seasonal ARMA({self.p},{self.q})({self.P},{self.Q}) of period {self.period}"

    def terms(self, sample: Sample) -> Terms:
        return Terms(
            lags=(Lags.up_to(self.p), Lags.up_to(self.P, "seasonal ", step=self.period)),
            shocks=(Lags.up_to(self.q, "shock "), Lags.up_to(self.Q, "seasonal shock ", step=self.period)),
        )


def _orders(p: int, q: int) -> dict[str, int]:
    return {
        "p": checks.whole_number("The AR order p", p, 0, HIGHEST_ORDER),
        "q": checks.whole_number("The MA order q", q, 0, HIGHEST_ORDER),
    }
