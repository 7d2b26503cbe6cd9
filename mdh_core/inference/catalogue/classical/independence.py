"""The classical tests whose null is independence."""

from mdh_core.inference.catalogue import costs, nulls, scope
from mdh_core.inference.catalogue.classical.common import CONSTANT_MEAN, Classical
from mdh_core.inference.catalogue.entry import Difference
from mdh_core.inference.catalogue.options import Option
from mdh_core.inference.catalogue.references import cite
from mdh_core.inference.catalogue.scope import Scope
from mdh_core.inference.limits import BDS_DIMENSIONS

_MORE_THAN_THE_MEAN = "The null is independence, which asks more than an unpredictable mean."

RUNS = Classical(
    name="runs_test",
    module="classical.runs",
    title="Runs test (Wald and Wolfowitz)",
    short="Runs",
    detects="Stretches above or below a cutoff that are too long, or too short, for chance.",
    assumptions=(
        _MORE_THAN_THE_MEAN,
        "Changing volatility does no harm to symmetric returns. With skewed ones it can cause a rejection.",
    ),
    formula=r"z = \frac{r - 1 - 2AB/N}{\sqrt{2AB(2AB - N) / (N^2 (N-1))}}",
    symbols="$r$ counts the runs among the $A$ values above the cutoff and the $B$ below, and $N = A + B$. "
    "Values equal to the cutoff are dropped, unless that would empty one side, as with 0/1 data: then they "
    "form that side. The law is normal, on both sides, with no continuity correction.",
    references=cite("wald1940"),
    options=(
        Option(
            "cutoff",
            "Cutoff",
            "choice",
            "median",
            "The line that divides high values from low. With zero, the runs are those of rises and falls.",
            {"median": "The median", "mean": "The mean", 0: "Zero"},
            prominent=True,
        ),
    ),
    shared=(),
    differences=(Difference("R's randtests 1.0.2", "The same statistic as `runs.test`."),),
    null=nulls.INDEPENDENT,
    scope=CONSTANT_MEAN,
    cost=costs.sorting,
)

BARTELS = Classical(
    name="bartels_test",
    module="classical.bartels",
    title="Rank version of von Neumann's ratio (Bartels)",
    short="Bartels",
    detects="Neighbouring values whose ranks are too close, or too far apart, for chance.",
    assumptions=(f"{_MORE_THAN_THE_MEAN} Changing volatility raises too many false alarms.",),
    formula=r"z = \Big( \frac{\sum (R_t - R_{t-1})^2}{\sum (R_t - \bar R)^2} - 2 \Big)"
    r" \sqrt{\frac{5n(n+1)(n-1)^2}{4(n-2)(5n^2 - 2n - 9)}}",
    symbols="$R$ holds the ranks, averaged over ties. The law is normal, on both sides.",
    references=cite("bartels1982"),
    shared=(),
    differences=(Difference("R's randtests 1.0.2", "The same statistic as `bartels.rank.test`."),),
    assumes_constant_variance=True,
    null=nulls.INDEPENDENT,
    scope=CONSTANT_MEAN,
    cost=costs.sorting,
)

BDS = Classical(
    name="bds_test",
    module="classical.bds",
    title="BDS test of independence",
    short="BDS",
    detects="Dependence of any kind among neighbouring values, even in volatility alone.",
    assumptions=(
        f"{_MORE_THAN_THE_MEAN} Changing volatility alone makes it reject.",
        "Its law needs 500 rows or more, many distinct values, and no model or a linear one.",
    ),
    formula=r"z = \sqrt{n - m + 1} \; \frac{C_m - C_1^m}{\sigma_m}",
    symbols="$C_m$ is the share of pairs of dates whose last $m$ values all lie within the distance of each "
    "other, and $\\sigma_m$ the large-sample standard deviation. The law is normal, on both sides.",
    references=cite("brock1996"),
    options=(
        Option(
            "dimension",
            "Dimension",
            "integer",
            2,
            "How many values in a row are compared.",
            bounds=(2, BDS_DIMENSIONS),
            prominent=True,
        ),
        Option(
            "distance",
            "Distance",
            "number",
            1.5,
            "How near two values must be to count as close, in standard deviations.",
            bounds=(0.1, 5),
        ),
    ),
    shared=(),
    differences=(Difference("statsmodels 0.15", "The same numbers as `bds`, without its table of pairs."),),
    assumes_constant_variance=True,
    null=nulls.INDEPENDENT,
    scope=Scope(rule=scope.every_pair),
    cost=costs.bds,
)
