"""One ready comparison from each paper, and the published figures for any study that repeats a design."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from mdh_core.studies.processes import find_process
from mdh_core.studies.published import TABLES
from mdh_core.studies.published.table import Design, SimulationTable
from mdh_core.studies.settings import Settings

_SIMULATIONS = {key: table for key, table in TABLES.items() if isinstance(table, SimulationTable)}
_OF_THE_RUN = ("draws", "seed", "alpha")


@dataclass(frozen=True)
class Experiment:
    """Some `cases` and `tests` of a published table. Those of one process run `along` a parameter."""

    title: str
    point: str
    table: str
    cases: tuple[str, ...]
    tests: tuple[str, ...]
    n: int
    replications: int = 200
    draws: int = 199
    along: str | None = None

    @property
    def study(self) -> dict[str, Any]:
        """The fields of a `PowerStudy`."""
        table = _SIMULATIONS[self.table]
        designs = [table.cases[case] for case in self.cases]
        tests = [table.tests[test].settings(self.n) for test in self.tests]
        parameters = {one.process: _parameters(one) for one in designs}
        values = tuple(_parameters(one)[self.along] for one in designs) if self.along else ()
        return {
            "processes": {
                name: {k: v for k, v in given.items() if k != self.along}
                for name, given in parameters.items()
            },
            "tests": tuple(one.test for one in tests),
            "test_options": tuple(dict(one.options) for one in tests),
            "n": (self.n,),
            "replications": self.replications,
            "model": None if tests[0].model == Settings(tests[0].test).model else tests[0].model,
            "vary": (self.along, values) if self.along else None,
            "draws": self.draws,
        }


EXPERIMENTS = {
    "wang": Experiment(
        "Wang, Zhu and Shao: the two forms of MDDM",
        "An AR(1) is fitted to each series. It is right for the first process, whose rates are false alarms. "
        "The pairwise form is the better against the threshold, and the joint form against the moving "
        "average.",
        "wang-1",
        ("DGP 2", "DGP 6", "DGP 8"),
        ("joint(3)", "pairwise(3)", "D_C", "D_I"),
        200,
    ),
    "hong-lee": Experiment(
        "Hong and Lee: why the robust variant",
        "An AR(1) is fitted to each series, and is right for both, so every rejection is a false alarm. Only "
        "the robust variant keeps its level when the volatility clusters.",
        "hong-lee-1",
        ("S.1", "S.2"),
        ("M1(4)", "M2(4)", "M3(4)"),
        250,
        replications=500,
    ),
    "rolla": Experiment(
        "Rolla: kernels and bandwidths",
        "Both patterns lie at the first lags, so a wider kernel loses power. Rates here can fall below the "
        "paper's, which seems to draw new multipliers for every lag.",
        "rolla-3",
        ("DGP 6", "DGP 8"),
        ("Parzen 1/5", "Bartlett 1/5", "Bartlett 3/5", "EV"),
        100,
        replications=300,
    ),
    "tao": Experiment(
        "Tao, Jiang and Shao: sample splitting",
        "An AR(1) is fitted to each series, and is right for the first process. Splitting the sample saves "
        "fitting the model again in every draw, keeps the level, and costs a little power.",
        "tao-2",
        ("AR(1)", "TAR", "SIGN"),
        ("split I", "split C", "full I", "full C"),
        200,
    ),
    "koul-perera": Experiment(
        "Koul and Perera: a square root that the model lacks",
        "A linear multiplicative error model is fitted to durations whose mean also has a square-root term. "
        "In long runs our power is 2 to 7 points above the paper's, for a reason that we have not found.",
        "koul-perera-2",
        ("E 0.3", "E 0.5", "E 0.7"),
        ("MDT",),
        500,
        draws=99,
        along="gamma",
    ),
}


@dataclass(frozen=True)
class Figure:
    """A rejection rate as a paper prints it, in percent."""

    table: SimulationTable
    printed: str

    @property
    def paper(self) -> str:
        return self.table.key.rpartition("-")[0]


def published_figures(
    process: str, parameters: Mapping[str, float], n: int, alpha: float, test: Settings
) -> Iterator[Figure]:
    """The cells of the papers that have this very process, length, level, model, test and options."""
    wanted = find_process(process).settings(**parameters)
    for table in _SIMULATIONS.values():
        cases = [
            case
            for case, design in table.cases.items()
            if (design.process, design.scale) == (process, 1) and _parameters(design) == wanted
        ]
        if not cases or table.critical_values_from:
            continue
        for label, procedure in table.tests.items():
            if procedure.test == test.test and not procedure.on and _same(procedure.settings(n), test):
                rows = table.figures()
                at = rows["case"].isin(cases) & (rows["n"] == str(n)) & (rows["level"] == f"{100 * alpha:g}")
                yield from (Figure(table, printed) for printed in rows.loc[at, label] if printed)


def _parameters(design: Design) -> dict[str, float]:
    return find_process(design.process).settings(**design.parameters)


def _same(first: Settings, second: Settings) -> bool:
    def essence(settings: Settings) -> tuple[Any, ...]:
        options = {name: value for name, value in settings.all_options.items() if name not in _OF_THE_RUN}
        return settings.model, options, settings.options.get("draws") == 0

    return essence(first) == essence(second)
