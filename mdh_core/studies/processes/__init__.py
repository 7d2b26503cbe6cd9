"""Simulated series whose truth is known: the processes of the five papers, under readable names."""

from difflib import get_close_matches
from types import MappingProxyType

import numpy as np

from mdh_core.checks import whole_number
from mdh_core.errors import InputError
from mdh_core.studies.processes.durations import DURATIONS
from mdh_core.studies.processes.linear import LINEAR
from mdh_core.studies.processes.martingales import MARTINGALES
from mdh_core.studies.processes.moving_averages import MOVING_AVERAGES
from mdh_core.studies.processes.multivariate import MULTIVARIATE
from mdh_core.studies.processes.nonlinear import NONLINEAR
from mdh_core.studies.processes.process import Parameter, Process

__all__ = ["GROUPS", "PROCESSES", "Parameter", "Process", "find_process", "simulate"]

GROUPS = {
    "Martingale differences": MARTINGALES,
    "Linear in the mean": LINEAR,
    "Nonlinear in past values": NONLINEAR,
    "Nonlinear in past shocks": MOVING_AVERAGES,
    "Positive series": DURATIONS,
    "Several columns": MULTIVARIATE,
}
PROCESSES = MappingProxyType({name: process for group in GROUPS.values() for name, process in group.items()})

BURN_IN = 500  # rows dropped so that the starting values are forgotten
LONGEST = 10_000_000
EXPLODED = 1e70  # past this, fourth powers overflow


def find_process(name: str) -> Process:
    if not isinstance(name, str) or name not in PROCESSES:
        close = get_close_matches(str(name), PROCESSES) or PROCESSES
        raise InputError(f"There is no process called {name!r}. Try one of: {', '.join(close)}.")
    return PROCESSES[name]


def simulate(name: str, *, n: int, seed: int = 0, **parameters: float) -> np.ndarray:
    """Simulate a process whose truth is known, such as GARCH or a threshold autoregression.

    Parameters
    ----------
    name : str
        The process, such as 'iid_normal', 'ar1', 'arch', 'garch', 'stochastic_volatility', 'threshold_ar' or
        'nonlinear_ma'. docs/processes.md gives each one's formula, parameters and source.
    n : int
        The number of rows, after a burn-in that is thrown away.
    seed : int, default 0
        With the same seed a longer series begins with the shorter one, and other parameters reuse its shocks.
    **parameters
        Those of the process, such as `phi=0.3`. Each has a default.

    Returns
    -------
    ndarray
        A vector, or `n` rows if the process has several columns.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("garch", n=500, seed=1, alpha=0.1, beta=0.85)
    >>> y.shape
    (500,)
    >>> bool((mdh.simulate("garch", n=100, seed=1, alpha=0.1, beta=0.85) == y[:100]).all())
    True
    """
    process = find_process(name)
    n, seed = whole_number("The length n", n, 1, LONGEST), whole_number("seed", seed, 0)
    # The spawn key keeps these shocks apart from the multipliers of a test that is given the same seed.
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(0x51A,)))
    with np.errstate(over="ignore", invalid="ignore"):
        y = process.generate(rng, BURN_IN + n, **process.settings(**parameters))[BURN_IN:]
    if not (np.abs(y) < EXPLODED).all():
        raise InputError(f"{process.title} explodes with these parameters. Move them towards their defaults.")
    return y
