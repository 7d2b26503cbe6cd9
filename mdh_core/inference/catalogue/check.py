"""The entries of `check` and `verdict`."""

from mdh_core.hypothesis import Target
from mdh_core.inference.catalogue import Cost, Difference, Entry, Option, Scope, cite, phrases
from mdh_core.inference.catalogue.options import (
    KERNEL,
    bandwidth_option,
    lags_option,
)
from mdh_core.inference.mddm import mddm_objection
from mdh_core.inference.multiple_testing import most_ties

VERDICT = Entry(
    title="Verdict (several tests combined)",
    short="Verdict",
    joins_tests=True,
    ties=most_ties([1] * 5),
    variants={("wide", True): {"ties": most_ties([1] * 5 + [3] * 2)}},
    detects="Whatever any of its tests detects, with one p-value that allows for having tried them all.",
    assumptions=(
        phrases.STATIONARY,
        phrases.ANY_VOLATILITY,
        "Several columns leave out the MDD, spectral and Hong-Lee tests.",
        "The joint form is left out above 10,000 rows.",
    ),
    formula=r"\begin{aligned} m_b &= \min_i \frac{\#\{c : T_{i,c} \ge T_{i,b}\}}{B+1} \\"
    r" \text{p-value} &= \frac{\#\{b : m_b \le m_0\}}{B+1} \end{aligned}",
    symbols="$T_{i,b}$ is test $i$ on draw $b = 1, \\dots, B$, and $b = 0$ is the data; both counts run from "
    "0 to $B$. The tests are pairwise MDDM with $M$ lags, joint MDDM with 3, the MDD kernel test, the "
    "generalised spectral test and Hong and Lee's, all on the same draws. The statistic is $m_0$, so small "
    "values are the extreme ones. A test's adjusted p-value is the share of the $m_b$ at or below its own. "
    "The wide verdict adds two tests, whose rank p-values are multiplied by 3. With $c$ the centred series "
    "(0 before its start), each is the largest $|\\sum x_t a_t| / \\sqrt{\\sum x_t^2 e_t^2}$ over some "
    "predictors $x$, with the observed marks $e$ below the line in every draw. *Distant lags* takes "
    "$x_t = c_{t-j}$ for $j$ up to $\\min(24, n/4)$. *Slow movements* takes "
    "$x_t = \\sum_j \\max(1 - j/k, 0) \\, c_{t-j}$ for those $k$ of 4, 8, 16 and 32 that are at most $n/10$.",
    references=cite("westfall1993", "wang2022", "rolla2023", "escancianovelasco2006", "hong2005"),
    options=(
        lags_option(6, "How many past values the pairwise MDDM test looks at.", kind="lags"),
        KERNEL,
        bandwidth_option("Each test's own rule"),
        Option(
            "wide",
            "Look far back too",
            "flag",
            False,
            "The wide verdict. It adds two tests to the five: one for single lags up to 24, such as a yearly "
            "pattern in monthly data, and one for slow movements.",
            advised=True,
        ),
    ),
    differences=(
        Difference(
            "The papers",
            "Each paper proposes its own test. Combining them by the single-step smallest p-value method "
            "of Westfall and Young is our choice.",
        ),
    ),
    scope=Scope(several_columns=True, targets=(Target,), horizon=True, rule=mddm_objection),
    for_one_column=("kernel", "bandwidth"),
    cost=Cost(cell=100),
)

CHECK = Entry(
    title="Check (several tests combined)",
    short="Check",
    joins_tests=True,
    detects="Linear and nonlinear patterns, near and far back, with one p-value that allows for having tried "
    "them all. Calm rows count for more than stormy ones.",
    assumptions=(phrases.STATIONARY, phrases.ANY_VOLATILITY),
    formula=VERDICT.formula,
    symbols="$T_{i,b}$ is test $i$ on draw $b = 1, \\dots, B$, and $b = 0$ is the data.",
    references=cite("westfall1993", "wang2022", "rolla2023"),
    options=(lags_option(6, "How many past values the pairwise MDDM test looks at.", kind="lags"), KERNEL),
    scope=Scope(several_columns=True, targets=(Target,), horizon=True, rule=mddm_objection),
    for_one_column=("kernel",),
    cost=Cost(cell=100),
)
