"""Size and power: how often each test rejects, on processes whose truth is known."""

from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from mdh_core.checks import whole_number
from mdh_core.errors import InputError
from mdh_core.studies.power.rates import Rates, Scenario, Tests, count_rejections, last, require_few_rates
from mdh_core.studies.processes import LONGEST, Parameter, find_process, simulate

Processes = str | Sequence[str] | Mapping[str, Mapping[str, float]]

CURVE_POINTS = 6


def rejection_rates(
    processes: Processes,
    tests: Tests = "verdict",
    *,
    n: int | Sequence[int] = 200,
    replications: int = 200,
    model: object = None,
    vary: tuple[str, Iterable[float]] | None = None,
    draws: int = 199,
    alpha: float = 0.05,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> Rates:
    """Monte Carlo size and power: the share of simulated series on which each test rejects.

    A replication on which a test fails is counted, explained and left out of the rate. If a test breaks on
    every one with an error other than `InputError`, that error is raised.

    Parameters
    ----------
    processes : str, sequence of str, or mapping
        Names that `simulate` takes, or a mapping from each to its parameters: `{"arch": {"alpha": 0.9}}`.
    tests : str, callable, sequence or mapping, default 'verdict'
        Names of tests or functions, or a mapping from a label to either. `functools.partial` fixes options,
        so one test can appear twice.
    n : int or sequence of int, default 200
        The sample size. Several give a power curve.
    replications : int, default 200
        The series simulated for each row of the table, up to a million.
    model : Model or str, optional
        The model that the tests fit. The default is a constant mean.
    vary : (str, sequence of float), optional
        A parameter and its values, for a power curve.
    draws : int, default 199
        The bootstrap draws of each test.
    alpha : float, default 0.05
        The significance level.
    seed : int, default 0
        Every row of the table uses the same seeds, so curves are smooth.
    progress : callable, optional
        Called with the fraction done. Raise from it to stop.

    Returns
    -------
    Rates
        `table` has each rate with its Wilson interval, and `plot()` draws bars or curves.

    References
    ----------
    Wilson, E. B. (1927). Probable inference, the law of succession, and statistical inference. Journal of the
    American Statistical Association 22, 209-212.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> found = mdh.rejection_rates("ar1", "mddm_test", vary=("phi", [0, 0.6]), replications=20, draws=39)
    >>> (found.table["rate"] > 0.5).tolist()
    [False, True]
    """
    return last(
        running_rejection_rates(
            processes,
            tests,
            n=n,
            replications=replications,
            model=model,
            vary=vary,
            draws=draws,
            alpha=alpha,
            seed=seed,
            progress=progress,
        )
    )


def running_rejection_rates(
    processes: Processes,
    tests: Tests = "verdict",
    *,
    n: int | Sequence[int] = 200,
    replications: int = 200,
    model: object = None,
    vary: tuple[str, Iterable[float]] | None = None,
    draws: int = 199,
    alpha: float = 0.05,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> Generator[Rates, None, None]:
    """`rejection_rates`, yielding the table so far a few times a second. Close the generator to stop."""
    designs = _designs(processes, np.atleast_1d(n).tolist(), vary)
    return count_rejections(
        designs,
        tests,
        replications=replications,
        model=model,
        draws=draws,
        alpha=alpha,
        seed=seed,
        progress=progress,
    )


def curve_values(parameter: Parameter) -> tuple[float, ...]:
    """From no effect, if the parameter allows it, to the process's usual strength."""
    start = float(np.clip(0, parameter.low, parameter.high))
    end = parameter.high if parameter.default == start else parameter.default
    values = np.linspace(start, end, CURVE_POINTS)
    return tuple(
        sorted({round(value) if parameter.whole else round(value, 3) + 0.0 for value in values.tolist()})
    )


def _designs(
    processes: Processes, lengths: list[Any], vary: tuple[str, Iterable[float]] | None
) -> list[Scenario]:
    names = [processes] if isinstance(processes, str) else list(dict.fromkeys(processes))
    steps = [{vary[0]: value} for value in vary[1]] if vary else [{}]
    if not (names and lengths and steps):
        raise InputError("Choose at least one process, one length, and one value of any parameter you vary.")
    require_few_rates(len(names) * len(lengths) * len(steps))
    designs = []
    for name, length, step in product(names, lengths, steps):
        length = whole_number("The length n", length, 1, LONGEST)
        parameters = {**(processes[name] if isinstance(processes, Mapping) else {}), **step}
        martingale = find_process(name).is_martingale_difference(**parameters)
        labels = {"process": name, "n": length, **step, "martingale": martingale}
        designs.append(Scenario(labels, partial(simulate, name, n=length, **parameters)))
    return designs
