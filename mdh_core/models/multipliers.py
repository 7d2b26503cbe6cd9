"""The random numbers of the bootstrap.

Each draw owns a fixed stretch of one random stream. A draw is therefore the same in whichever block or
thread it is made, in every test, and however many draws follow it.
"""

import math

import numpy as np
from numpy.typing import NDArray

from mdh_core.arrays import Floats, Integers
from mdh_core.jit import kernel

# Keeps the draws apart from data that a user simulated with `default_rng(seed)`.
_STREAM = 0x4D4448


def multipliers(kind: str, draws: range, rows: int, *, seed: int, memory: float) -> Floats:
    """One column for each draw, with mean 0 and variance 1."""
    if kind == "rademacher":
        words = _random_words(draws, -(-rows // 64), seed)
        return _signs(np.ascontiguousarray(words.T), np.empty((rows, len(draws))))
    chance = uniforms(draws, rows, seed=seed).T
    if kind == "mammen":
        root = math.sqrt(5)
        high = np.ascontiguousarray(chance >= (root + 1) / (2 * root))
        return np.array([(1 - root) / 2, (1 + root) / 2]).take(high)

    from scipy.special import ndtri

    noise = ndtri(chance, order="C")
    return noise if kind == "normal" else _autoregress(noise, math.exp(-1 / memory))


def permutations(draws: range, rows: int, *, seed: int) -> Integers:
    """One column for each draw: the rows in a random order."""
    return np.ascontiguousarray(_shuffle(uniforms(draws, rows, seed=seed)).T)


def uniforms(draws: range, count: int, *, seed: int) -> Floats:
    """One row for each draw, strictly between 0 and 1."""
    return ((_random_words(draws, count, seed) >> np.uint64(12)) + 0.5) * 2.0**-52


def _random_words(draws: range, count: int, seed: int) -> NDArray[np.uint64]:
    stream = np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(_STREAM,)))
    stream.advance(draws.start * count)
    return stream.random_raw((len(draws), count))


@kernel
def _signs(words: NDArray[np.uint64], signs: Floats) -> Floats:
    for row in range(signs.shape[0]):
        bit = np.uint64(1) << np.uint64(row % 64)
        source, target = words[row // 64], signs[row]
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
