"""The random numbers of the bootstrap.

Each draw owns a fixed stretch of one random stream. A draw is therefore the same in whichever block or
thread it is made, in every test, and however many draws follow it.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mdh_core.arrays import Floats, Integers
from mdh_core.jit import kernel

# Keeps the draws apart from data that a user simulated with `default_rng(seed)`.
_STREAM = 0x4D4448
_WORTH_SKIPPING = 1_000  # random words; fewer are quicker to make and throw away
_MEMORIES = 40  # after this many, a dependent multiplier has forgotten its start, to rounding


@dataclass(frozen=True)
class WindowSeed:
    """The seed of a whole series of `total` rows, for a window of it that begins at row `first`.

    Given as a test's `seed`, it lets a row keep its random numbers in every window that holds it.
    """

    seed: int
    first: int
    total: int

    def multipliers(self, kind: str, draws: range, rows: range, *, memory: float) -> Floats:
        """Those of the whole series, for some `rows` of the window. One column for each draw."""
        rows = self._in_series(rows)
        if kind == "rademacher":
            words = np.ascontiguousarray(self._sign_words(draws, rows).T)
            return _signs(words, rows.start % 64, np.empty((len(rows), len(draws))))
        run_up = math.ceil(min(rows.start, _MEMORIES * memory)) if kind == "dependent" else 0
        chance = _as_uniforms(self._words(draws, range(rows.start - run_up, rows.stop))).T
        if kind == "mammen":
            root = math.sqrt(5)
            high = np.ascontiguousarray(chance >= (root + 1) / (2 * root))
            return np.array([(1 - root) / 2, (1 + root) / 2]).take(high)

        from scipy.special import ndtri

        noise = ndtri(chance, order="C")
        return noise if kind == "normal" else _autoregress(noise, math.exp(-1 / memory))[run_up:]

    def signs(self, draws: range, rows: range) -> NDArray[np.int8]:
        """The Rademacher multipliers in a byte each, with one row for each draw."""
        rows = self._in_series(rows)
        packed = self._sign_words(draws, rows).astype("<u8").view(np.uint8)
        bits = np.unpackbits(packed, axis=1, bitorder="little").view(np.int8)
        return 2 * bits[:, rows.start % 64 :][:, : len(rows)] - 1

    def permutations(self, draws: range, rows: range, values: Floats) -> Integers:
        """The row with the k-th smallest random key receives the k-th smallest of `values`.

        So a row receives much the same value in every window, as it does in the data.
        """
        keys = self._words(draws, self._in_series(rows))
        orders = np.empty(keys.shape, np.int64)
        np.put_along_axis(orders, keys.argsort(axis=1), values.argsort(kind="stable")[None], axis=1)
        return np.ascontiguousarray(orders.T)

    def _in_series(self, rows: range) -> range:
        return range(self.first + rows.start, self.first + rows.stop)

    def _words(self, draws: range, rows: range) -> NDArray[np.uint64]:
        return _random_words(draws, rows, self.total, self.seed)

    def _sign_words(self, draws: range, rows: range) -> NDArray[np.uint64]:
        """Each holds the signs of 64 rows."""
        wanted = range(rows.start // 64, -(-rows.stop // 64))
        return _random_words(draws, wanted, -(-self.total // 64), self.seed)


def multipliers(kind: str, draws: range, rows: int, *, seed: int, memory: float) -> Floats:
    """One column for each draw, with mean 0 and variance 1."""
    return WindowSeed(seed, 0, rows).multipliers(kind, draws, range(rows), memory=memory)


def permutations(draws: range, rows: int, *, seed: int) -> Integers:
    """One column for each draw: the rows in a random order."""
    return np.ascontiguousarray(_shuffle(uniforms(draws, rows, seed=seed)).T)


def uniforms(draws: range, count: int, *, seed: int) -> Floats:
    """One row for each draw, strictly between 0 and 1."""
    return _as_uniforms(_random_words(draws, range(count), count, seed))


def _as_uniforms(words: NDArray[np.uint64]) -> Floats:
    return ((words >> np.uint64(12)) + 0.5) * 2.0**-52


def _random_words(draws: range, wanted: range, count: int, seed: int) -> NDArray[np.uint64]:
    """One row for each draw: the `wanted` ones of the `count` words that it owns."""
    stream = np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(_STREAM,)))
    stream.advance(draws.start * count)
    if count - len(wanted) < _WORTH_SKIPPING:
        return stream.random_raw((len(draws), count))[:, wanted.start : wanted.stop]
    words = np.empty((len(draws), len(wanted)), np.uint64)
    stream.advance(wanted.start)
    for own in words:
        own[:] = stream.random_raw(len(wanted))
        stream.advance(count - len(wanted))
    return words


@kernel
def _signs(words: NDArray[np.uint64], first_bit: int, signs: Floats) -> Floats:
    for row in range(signs.shape[0]):
        bit = np.uint64(1) << np.uint64((first_bit + row) % 64)
        source, target = words[(first_bit + row) // 64], signs[row]
        for draw in range(len(target)):
            target[draw] = 1.0 if source[draw] & bit else -1.0
    return signs


@kernel
def _shuffle(chance: Floats) -> Integers:
    """Fisher and Yates's shuffle, for each row of `chance`."""
    orders = np.empty(chance.shape, np.int64)
    for draw in range(len(chance)):
        order = orders[draw]
        for row in range(len(order)):
            other = min(int(chance[draw, row] * (row + 1)), row)
            order[row] = order[other]
            order[other] = row
    return orders


@kernel
def _autoregress(noise: Floats, slope: float) -> Floats:
    fresh = math.sqrt(1 - slope * slope)
    for row in range(1, noise.shape[0]):
        for draw in range(noise.shape[1]):
            noise[row, draw] = slope * noise[row - 1, draw] + fresh * noise[row, draw]
    return noise
