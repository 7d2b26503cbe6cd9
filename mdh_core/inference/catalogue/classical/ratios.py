"""The variance ratio tests."""

from mdh_core.inference.catalogue import costs, nulls
from mdh_core.inference.catalogue.classical.common import (
    CENTRED,
    CONSTANT_MEAN,
    LINEAR_ONLY,
    ROBUST,
    Classical,
)
from mdh_core.inference.catalogue.distance import STATIONARY
from mdh_core.inference.catalogue.entry import WILD, Difference
from mdh_core.inference.catalogue.options import Option
from mdh_core.inference.catalogue.references import cite

_HORIZONS = Option(
    "horizons",
    "Horizons",
    "integers",
    (2, 5, 10),
    "The numbers of rows over which returns are added up.",
    bounds=(2, 1000),
    prominent=True,
)

VARIANCE_RATIO = Classical(
    name="variance_ratio_test",
    module="classical.variance_ratio",
    title="Variance ratio test (Lo and MacKinlay; Chow and Denning)",
    short="Variance ratio",
    detects="Momentum or reversal: sums of several returns that vary more, or less, than a random walk's.",
    assumptions=(STATIONARY, ROBUST, f"{LINEAR_ONLY} Correlations of opposite sign can cancel."),
    formula=r"\begin{aligned} T &= \max_k \, \lvert \mathrm{VR}_k - 1 \rvert \sqrt{n / \theta_k} \\"
    r" \mathrm{VR}_k &= \frac{\sum_t (c_t + \dots + c_{t-k+1})^2}{k \sum_t c_t^2} \\"
    r" \theta_k &= 4n \sum_{j<k} \Big(1 - \frac jk\Big)^2 \frac{P_j(c^2)}{(\sum_t c_t^2)^2} \end{aligned}",
    symbols=f"{CENTRED} $k$ runs over the horizons, and the p-value comes from the wild bootstrap. The "
    "Wald form is $n d^\\top C^{-1} d$, with $d = \\mathrm{VR} - 1$ and $C_{gh} = 2(3h - g - 1)(g - 1)/(3h)$ "
    "for $g \\le h$. The table's plain $z$ has $C_{kk}$ in place of $\\theta_k$. The correction for bias "
    "multiplies $\\mathrm{VR}_k$ by $(n-1)/((n-k+1)(1-k/n))$.",
    references=cite("lo1988", "chow1993", "richardson1991"),
    options=(
        _HORIZONS,
        Option(
            "combine",
            "Joint test",
            "choice",
            "max",
            "How the horizons are joined into one statistic.",
            {"max": "Largest z (Chow-Denning)", "wald": "Wald"},
        ),
        Option(
            "debiased",
            "Correct the ratios' bias",
            "flag",
            False,
            "Lo and MacKinlay's small-sample correction, which arch and EViews apply by default.",
        ),
    ),
    shared=WILD,
    differences=(
        Difference(
            "R's vrtest",
            "Our statistic is `CD2` of `Chow.Denning`, which gives critical values and no p-value. "
            "`Boot.test` multiplies the raw series in its draws; we multiply the series less its mean. "
            "The table's two z are `M1` and `M2` of `Lo.Mac`, and the Wald statistic is that of `Wald`.",
        ),
        Difference("arch 9.0", "`VarianceRatio` takes levels, and gives our table with `debiased=True`."),
    ),
    null=nulls.UNCORRELATED,
    scope=CONSTANT_MEAN,
    cost=costs.variance_ratio,
)

AUTO_VARIANCE_RATIO = Classical(
    name="auto_variance_ratio_test",
    module="classical.auto_variance_ratio",
    title="Automatic variance ratio test (Choi; Kim)",
    short="Automatic variance ratio",
    detects="Momentum or reversal, with the horizon chosen by the data.",
    assumptions=VARIANCE_RATIO.assumptions,
    formula=r"\begin{aligned} T &= \sqrt{\frac{2n}{l}} \sum_{j \ge 1} k(j/l) \frac{P_j(c)}{P_0(c)} \\"
    r" l &= 1.3221 \Big( \frac{4 \rho^2 n}{(1-\rho)^4} \Big)^{1/5} \end{aligned}",
    symbols=f"{CENTRED} $k$ is the quadratic spectral kernel and $\\rho$ the AR(1) slope of $c$. The wild "
    "bootstrap is two-sided, and finds $l$ again in each draw.",
    references=cite("choi1999", "kim2009"),
    shared=WILD,
    differences=(
        Difference(
            "R's vrtest",
            "`Auto.VR` and `AutoBoot.test` use the series as given. We subtract its mean first, so that a "
            "steady drift does not count as predictability. They also sum over every lag, where we stop at "
            "$10l$.",
        ),
    ),
    null=nulls.UNCORRELATED,
    scope=CONSTANT_MEAN,
    cost=costs.auto_variance_ratio,
)


WRIGHT = Classical(
    name="wright_test",
    module="classical.wright",
    title="Variance ratios of ranks and signs (Wright)",
    short="Wright",
    detects="Momentum or reversal in the ranks or signs, whatever the outliers.",
    assumptions=(
        "With ranks the null is independence, so changing volatility raises too many false alarms.",
        "Signs allow for changing volatility, but assume that a rise is as likely as a fall.",
    ),
    formula=r"\begin{aligned} T &= \max_k \, \lvert \mathrm{VR}_k - 1 \rvert"
    r" \sqrt{\frac{3kn}{2(2k-1)(k-1)}} \\"
    r" \mathrm{VR}_k &= \frac{\sum_t (a_t + \dots + a_{t-k+1})^2}{k \sum_t a_t^2} \end{aligned}",
    symbols="With $R$ the ranks, averaged over ties, the score $a$ is $R - (n+1)/2$, the normal quantile of "
    "$R/(n+1)$, or $+1$ where $y > 0$ and $-1$ elsewhere. The p-value comes from shuffling the scores.",
    references=cite("wright2000"),
    options=(
        _HORIZONS,
        Option(
            "scores",
            "Scores",
            "choice",
            "ranks",
            "What stands in for each value.",
            {"ranks": "Ranks", "normal": "Normal scores", "signs": "Signs"},
            prominent=True,
        ),
    ),
    shared=("draws", "seed"),
    differences=(
        Difference("R's vrtest", "The same z as `Wright`, and the same statistic as `Joint.Wright`."),
    ),
    null=nulls.INDEPENDENT,
    assumes_constant_variance=True,
    variants={("scores", "signs"): {"null": nulls.RANDOM_SIGNS, "assumes_constant_variance": False}},
    scope=CONSTANT_MEAN,
    cost=costs.wright,
)

CHEN_DEO = Classical(
    name="chen_deo_test",
    module="classical.chen_deo",
    title="Power-transformed variance ratio test (Chen and Deo)",
    short="Chen-Deo",
    detects="Momentum or reversal, with a large-sample law that suits long horizons.",
    assumptions=VARIANCE_RATIO.assumptions,
    formula=r"\begin{aligned} T &= d^\top [\beta_g \beta_h S_{gh}]^{-1} d \\"
    r" d_k &= \mathrm{VR}_k^{\beta_k} - 1 - \beta_k (\beta_k - 1) S_{kk} / 2 \\"
    r" \mathrm{VR}_k &= \frac{4\pi \sum_s I_s W_{sk}}{(n-k) v} \end{aligned}",
    symbols="$I_s$ is the periodogram at $f_s = 2\\pi s/n$ for $1 \\le s < n/2$, $v$ the sample variance and "
    "$W_{sk} = \\sin^2(k f_s/2) / (k \\sin^2(f_s/2))$. The power $\\beta_k = 1 - \\frac23 \\sum W \\sum W^3 "
    "/ (\\sum W^2)^2$ takes out the ratio's skewness. $S$ estimates the ratios' covariance from the products "
    "of squared values. The law is chi-square with one degree of freedom for each horizon.",
    references=cite("chen2006"),
    options=(_HORIZONS,),
    shared=(),
    differences=(Difference("R's vrtest", "The same statistic as `QPn` of `Chen.Deo`."),),
    null=nulls.UNCORRELATED,
    scope=CONSTANT_MEAN,
    cost=costs.sorting,
)
