"""The answer about several predictors: a table, a sentence for each that helps, and plots by lag."""

from dataclasses import dataclass

import pandas as pd

from mdh_core.arrays import Integers
from mdh_core.figures import Panel
from mdh_core.figures.profiles import lag_figure
from mdh_core.formatting import format_table
from mdh_core.inference.predictors.news import Curves
from mdh_core.inference.predictors.pattern import Pattern, Shape
from mdh_core.inference.result import Verdict
from mdh_core.spacing import spacing_of

NOT_CAUSE = "Prediction is not cause: something else, even the seasons, may move both and show in one first."


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class PredictorVerdict(Verdict):
    """What `check` returns when it is given predictors. `plot()` shows the strongest of them by lag.

    Attributes
    ----------
    table : DataFrame
        A row for each predictor. Its `pvalue` is twice the smaller of `level_pvalue` and `news_pvalue`, and
        `adjusted_pvalue` allows for the other rows (Holm). `ivx_slope`, `ivx_wald` and `granger_f`, with
        `ivx_pvalue` and `granger_pvalue`, are as other programs print them, and assume a constant variance.
    patterns : dict
        For each predictor that helps: its `lags`, their `signs`, and its `shape`.
    predictors : DataFrame
        The predictors, on the rows of the series.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> x = mdh.simulate("garch", n=402, seed=1)
    >>> y = mdh.simulate("garch", n=400, seed=2) + x[:-2]
    >>> mdh.check(y, predictors=x[2:]).sentences
    ['x helps at lag 2, in a straight line: after a surprise rise in it, y tends to rise.']
    """

    table: pd.DataFrame
    patterns: dict[str, Pattern]
    predictors: pd.DataFrame
    lags: Integers
    curves: dict[str, Curves]

    @property
    def series(self) -> str:
        return self.fit.sample.names[0]

    @property
    def strongest(self) -> str:
        return str(self.table["pvalue"].idxmin())

    @property
    def sentences(self) -> list[str]:
        """How each predictor helps, the strongest first."""
        return [pattern.sentence(name, self.series) for name, pattern in self.patterns.items()]

    def panel(self) -> Panel:
        return self.lag_panels(self.strongest)[0]

    def lag_panels(self, predictor: str) -> tuple[Panel, Panel]:
        """How the series depends on its news at each lag: in any shape, and with which sign."""
        curves, pattern = self.curves[predictor], self.patterns.get(predictor)
        of_size = pattern is not None and pattern.shape is Shape.SIZE
        any_shape, with_sign = (
            lag_figure(self.lags, curve.values, curve.band, curve.joint_band, signed=signed)
            for curve, signed in zip(curves.shown(of_size=of_size), (False, True), strict=True)
        )
        cause = "a large surprise, up or down," if of_size else "a surprise rise"
        return (
            Panel(
                f"At which lags does {predictor} help?",
                any_shape,
                f"Martingale difference correlation of {self.series} with past surprises in {predictor}. An "
                "orange bar is a lag that helps, in any shape. A slow effect may show in no single bar.",
            ),
            Panel(
                f"Which way does {'the size of ' * of_size}{predictor} point?",
                with_sign,
                f"Ordinary correlation. Above zero, {cause} in {predictor} is followed by a rise in "
                f"{self.series}.",
            ),
        )

    def _figures(self) -> list[tuple[str, str]]:
        return [("p-value", self.pvalue_text)]

    def __repr__(self) -> str:
        return "\n".join([super().__repr__(), "", format_table(self.table).to_string(), *self.sentences[1:]])

    def _repr_html_(self) -> str:
        return super()._repr_html_() + format_table(self.table).to_html()


def closing_hours_warnings(dates: pd.Index) -> tuple[str, ...]:
    """For a lead of one row that one column has over another."""
    if not spacing_of(dates).words.startswith("daily"):
        return ()
    return (
        "If these are markets that close at different hours, a lead of one day is to be expected: the later "
        "close holds news that the other market can show only on the next day. Nobody can trade on that, "
        "since its price has already moved when it opens.",
    )
