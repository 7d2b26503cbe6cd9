"""The diagnosis's check of the variance: does the past predict the size of a residual?"""

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.inference.correlation import correlations, ratio, recent_mean
from mdh_core.models.sample import FEWEST_RESIDUALS

_DECAYS = (0.0, 0.7, 0.94)


def clustering(innovations: Floats, last_lag: int, horizon: int = 1) -> tuple[float, list[int]]:
    """A p-value for independent sizes, and the lags that stand out, strongest first.

    It works on ranks. The heavy tails that clusters bring would blind a check on the squares themselves.
    Rows that may overlap are never compared: it keeps one in each `horizon`.
    """
    kept = innovations[::horizon]
    if len(kept) < FEWEST_RESIDUALS:
        return 1.0, [horizon]
    last = min(max(1, last_lag // horizon), len(kept) - 2)
    pvalue, steps = min(_of_column(column, last) for column in kept.T)
    return min(1.0, pvalue * kept.shape[1]), [horizon * step for step in steps]


def _of_column(innovations: Floats, last_lag: int) -> tuple[float, list[int]]:
    from scipy.special import ndtr, ndtri

    def ranks(values: Floats) -> Floats:
        return pd.Series(values).rank().to_numpy() / (len(values) + 1)

    sizes, root = ndtri((1 + ranks(np.abs(innovations))) / 2), np.sqrt(len(innovations))
    sizes -= sizes.mean()

    def score(predictor: Floats) -> float:
        predictor = predictor - predictor.mean()
        return float(
            root * ratio(sizes @ predictor, float(np.linalg.norm(sizes) * np.linalg.norm(predictor)))
        )

    # Each takes a share of the level: recent sizes 60%, recent falls or rises 20%, and single lags 20%.
    recent = max(score(recent_mean(sizes, decay)) for decay in _DECAYS)
    signed = max(abs(score(recent_mean(ndtri(ranks(innovations)), decay))) for decay in _DECAYS[:2])
    by_lag = root * correlations(sizes, last_lag)[1:]
    pvalue = min(
        ndtr(-recent) * len(_DECAYS) / 0.6, 2 * ndtr(-signed) * 2 / 0.2, ndtr(-by_lag.max()) * last_lag / 0.2
    )
    clear = np.count_nonzero(ndtr(-by_lag) * last_lag <= 0.05)
    return float(pvalue), (1 + np.argsort(-by_lag)[: max(clear, 1)]).tolist()
