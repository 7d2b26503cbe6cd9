"""Sums of marks times lagged features, for lags 1 to L and a block of draws.

A few lags are plain matrix products. Many lags go through the frequency domain: time is cut into segments,
and one small complex product for each frequency adds up the segments. The cost then barely depends on L.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mdh_core.arrays import Floats
from mdh_core.dependence.pairs import lag_means
from mdh_core.threads import checkpoint

_DIRECT_LAGS = 12
_FEATURES_AT_ONCE = 16
_ROWS_AT_ONCE = 512  # stay in the cache from one lag to the next


class LaggedProducts:
    def __init__(self, features: Floats, start: int, last_lag: int) -> None:
        count, rows = features.shape
        self.start, self.lags = start, np.arange(1, last_lag + 1)
        self.groups = [
            slice(first, first + _FEATURES_AT_ONCE) for first in range(0, count, _FEATURES_AT_ONCE)
        ]

        # What each feature adds up to over the past values that pair up at each lag.
        heads = np.cumsum(np.pad(features[:, :start], [(0, 0), (1, 0)]), axis=1)
        tails = np.cumsum(features[:, : -last_lag - 1 : -1], axis=1)
        self.totals = features.sum(axis=1) - tails.T - heads[:, np.maximum(start - self.lags, 0)].T

        self.features: Floats | None = features
        if last_lag > _DIRECT_LAGS:
            # Longer segments waste less on overlap, and cost more to transform back.
            ideal = last_lag + max(last_lag, math.sqrt((rows - start) * last_lag / count))
            self.length = 2 ** round(math.log2(ideal))
            self.spectra = [self._spectra(features[group], rows) for group in self.groups]
            self.features = None

    def by_group(self, marks: Floats, *, center: bool = True) -> Iterator[Floats]:
        """Marks (rows, draws) in; (lags, features, draws) out, a few features at a time."""
        means = lag_means(marks, self.start, self.lags)[:, None, :]
        for group, product in zip(self.groups, self._products(marks), strict=True):
            checkpoint()
            if center:
                product -= self.totals[:, group, None] * means
            yield product

    def sums(self, marks: Floats) -> Floats:
        """The products of marks that are not centred: (lags, features, draws)."""
        return np.concatenate(list(self._products(marks)), axis=1)

    def energies(self, marks: Floats, *, center: bool = True) -> Floats:
        """The squared products, added over the features: (lags, draws)."""
        squares = (np.einsum("jfb,jfb->jb", part, part) for part in self.by_group(marks, center=center))
        return sum(squares, np.zeros(1))

    def _products(self, marks: Floats) -> Iterator[Floats]:
        return self._by_frequency(marks) if self.features is None else self._direct(self.features, marks)

    def _direct(self, features: Floats, marks: Floats) -> Iterator[Floats]:
        rows = features.shape[1]
        products = np.zeros((len(self.lags), len(features), marks.shape[1]))
        for low in range(self.start, rows, _ROWS_AT_ONCE):
            high = min(low + _ROWS_AT_ONCE, rows)
            for lag, product in enumerate(products, start=1):
                first = max(low, lag)
                product += (
                    features[:, first - lag : high - lag] @ marks[first - self.start : high - self.start]
                )
        return (products[:, group] for group in self.groups)

    def _spectra(self, features: Floats, rows: int) -> np.ndarray:
        """(frequencies, features, segments). A segment of features starts L rows before its marks."""
        reach = len(self.lags)
        step = self.length - reach
        segments = -(-(rows - self.start) // step)
        spectra = np.empty((self.length // 2 + 1, len(features), segments), dtype=complex)
        for number, feature in enumerate(features):
            padded = np.concatenate([np.zeros(reach), feature, np.zeros(step)])[self.start :]
            windows = sliding_window_view(padded, self.length)[::step][:segments]
            spectra[:, number] = np.fft.rfft(windows).conj().T
        return spectra

    def _by_frequency(self, marks: Floats) -> Iterator[Floats]:
        from scipy import fft

        reach, (rows, draws) = len(self.lags), marks.shape
        step = self.length - reach
        whole, rest = divmod(rows, step)
        segments = np.zeros((whole + (rest > 0), self.length, draws))
        segments[:whole, reach:] = marks[: whole * step].reshape(whole, step, draws)
        segments[whole:, reach : reach + rest] = marks[whole * step :]
        transformed = fft.rfft(segments, axis=1).transpose(1, 0, 2)
        del segments
        for spectra in self.spectra:
            yield fft.irfft(spectra @ transformed, self.length, axis=0, overwrite_x=True)[1 : reach + 1]
