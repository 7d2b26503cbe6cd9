"""Size and power: how often each test rejects, on processes whose truth is known."""

from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from mdh_core.checks import whole_number
from mdh_core.errors import InputError
from mdh_core.studies.processes import LONGEST, Parameter, find_process, simulate
from mdh_core.studies.rates import Design, Rates, Tests, count_rejections, last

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
    """The share of simulated series on which each test rejects: its size if the null holds, else its power.

    `processes` are names in `PROCESSES`, or a mapping from name to parameters. `tests` are names in the
    catalogue or functions (fix their options with `functools.partial`), or a mapping from label to either.
    `vary=("phi", [0, 0.1, 0.2])` draws a power curve; so do several lengths `n`.

    The table's own columns are `process`, `n`, the varied parameter under its name, and `martingale`: whether
    the process is a martingale difference, which is the null hypothesis when no `model` is given.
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
) -> list[Design]:
    names = [processes] if isinstance(processes, str) else list(dict.fromkeys(processes))
    steps = [{vary[0]: value} for value in vary[1]] if vary else [{}]
    if not (names and lengths and steps):
        raise InputError("Choose at least one process, one length, and one value of any parameter you vary.")
    designs = []
    for name, length, step in product(names, lengths, steps):
        length = whole_number("The length n", length, 1, LONGEST)
        parameters = {**(processes[name] if isinstance(processes, Mapping) else {}), **step}
        martingale = find_process(name).is_martingale_difference(**parameters)
        labels = {"process": name, "n": length, **step, "martingale": martingale}
        designs.append(Design(labels, partial(simulate, name, n=length, **parameters)))
    return designs
