"""The verdict, and the tests built on distances between past values."""

from mdh_core.inference.catalogue import costs, nulls, scope
from mdh_core.inference.catalogue.entry import Difference, Entry
from mdh_core.inference.catalogue.options import ALL_LAGS, EXOG, KERNEL, Option, bandwidth, lags, max_lag
from mdh_core.inference.catalogue.references import cite
from mdh_core.inference.catalogue.scope import Scope

AS_PRINTED = {"standardize": False, "leverage": False}
STATIONARY = "The series is stationary: test returns or changes, not prices or other trending levels."
ANY_VOLATILITY = "The variance may depend on the past in any way (ARCH, stochastic volatility)."
LAG_BY_LAG = "Lags are examined one at a time, so a pattern that only several lags reveal together is missed."
_KERNEL_SUM = (KERNEL, bandwidth("Rows to the power 2/5"), max_lag("Where the kernel ends"))

VERDICT = Entry(
    name="verdict",
    module="verdict",
    title="Verdict (several tests combined)",
    short="Verdict",
    rivals=3,
    variants={("wide", True): {"rivals": 7}},  # so that a handicapped member can reject on its own
    detects="Whatever any of its tests detects, with one p-value that allows for having tried them all.",
    assumptions=(
        STATIONARY,
        ANY_VOLATILITY,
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
        lags(6, "How many past values the pairwise MDDM test looks at.", kind="lags"),
        KERNEL,
        bandwidth("Each test's own rule"),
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
    scope=Scope(several_columns=True, variance=True, rule=scope.mddm_rows),
    for_one_column=("kernel", "bandwidth"),
    cost=costs.verdict,
)

MDDM = Entry(
    name="mddm_test",
    module="mddm",
    title="MDDM test (Wang, Zhu and Shao)",
    short="MDDM",
    detects="Linear or nonlinear dependence of the mean on the last M values, in one series or several.",
    assumptions=(
        STATIONARY,
        ANY_VOLATILITY,
        "Nothing beyond lag M is seen. The pairwise form weights lag j by 1/j², so it is weak at distant "
        "lags; the joint form treats lags alike and weakens as M grows.",
    ),
    formula=r"\begin{aligned}"
    r" \mathrm{MDDM}(a \mid z) &= -\frac{1}{N^2} \sum_{s,t} c_s c_t^\top \lVert z_s - z_t \rVert \\"
    r" T_\text{pairwise} &= \sum_{j=1}^{M} \frac{n_j}{j^2} \lVert \mathrm{MDDM}(a_t \mid z_{t-j}) \rVert \\"
    r" T_\text{joint} &= n_M \lVert \mathrm{MDDM}(a_t \mid z_{t-1}, \dots, z_{t-M}) \rVert \end{aligned}",
    symbols="$c_t$ is the mark less its mean over the $N$ pairs in use. The outer norm is Frobenius or "
    "spectral; for one column both are the absolute value, and MDDM is the squared martingale difference "
    "divergence $\\mathrm{MDD}^2$. A list of lags replaces $1, \\dots, M$.",
    references=cite("wang2022", "shao2014"),
    options=(
        lags(
            6, "How many past values to look at. A list, such as 1, 12, takes just those lags.", kind="lags"
        ),
        Option(
            "form",
            "Form",
            "choice",
            "pairwise",
            "Pairwise adds up the lags one by one. Joint looks at them together, and is slower.",
            {"pairwise": "Pairwise", "joint": "Joint"},
        ),
        Option(
            "norm",
            "Matrix norm",
            "choice",
            "frobenius",
            "How a matrix becomes one number. It matters only with several columns.",
            {"frobenius": "Frobenius", "spectral": "Spectral"},
        ),
        EXOG,
    ),
    differences=(
        Difference(
            "The paper",
            "It neither standardises nor corrects for leverage, and its simulations use 1,000 Rademacher "
            "draws with M = 3, 6 and 9.",
        ),
        Difference("R's EDMeasure 1.2.0", "`mddm` gives the same matrix as `standardize=False`."),
    ),
    paper={**AS_PRINTED, "multiplier": "rademacher", "draws": 1000},
    scope=Scope(several_columns=True, variance=True, rule=scope.mddm_rows),
    cost=costs.mddm,
)

MDD = Entry(
    name="mdd_test",
    module="mdd",
    title="MDD kernel test (Rolla)",
    short="MDD kernel",
    detects="Linear or nonlinear dependence of the mean on any one lag within the kernel's reach.",
    assumptions=(
        STATIONARY,
        ANY_VOLATILITY,
        LAG_BY_LAG,
        "The normal approximation, reported beside the bootstrap p-value, holds for independent data only.",
    ),
    formula=r"T = \sum_{j \ge 1} n_j \, k(j/p)^2 \, \mathrm{MDD}^2(a_t \mid z_{t-j})",
    symbols="$\\mathrm{MDD}^2$ is MDDM for one column, and the bandwidth is $p = n^{2/5}$ unless given. The "
    "normal approximation subtracts $\\mathrm{var}(a) \\, E \\lvert z - z' \\rvert \\sum k^2$ and divides by "
    "$\\sqrt{2 \\, \\mathrm{var}(a)^2 \\, \\mathrm{dCov}^2(z, z) \\sum k^4}$.",
    references=cite("rolla2023", "shao2014"),
    options=_KERNEL_SUM,
    differences=(
        Difference(
            "The paper",
            "It does not standardise, tries bandwidths of $n^{1/5}$, $n^{2/5}$ and $n^{3/5}$, and takes 499 "
            "draws of normal multipliers, independent or with a memory of 7. We correct its equation 22 "
            "(see Misprints).",
        ),
    ),
    paper={**AS_PRINTED, "multiplier": "normal", "draws": 499, "max_lag": ALL_LAGS},
    scope=Scope(variance=True),
    cost=costs.mdd,
)

ADCV = Entry(
    name="adcv_test",
    module="adcv",
    title="Independence test (Fokianos and Pitsillou)",
    short="ADCV",
    detects="Dependence of any kind, volatility clustering included. "
    "A rejection does not show that the mean is predictable.",
    assumptions=(
        STATIONARY,
        "Its null is serial independence, which is stricter than a martingale difference.",
        LAG_BY_LAG,
        "On a model's residuals, the effect of estimation is not allowed for.",
    ),
    formula=r"\begin{aligned} T &= \sum_{j \ge 1} n_j \, k(j/p)^2 \, \mathrm{dCov}^2(y_t, y_{t-j}) \\"
    r" \mathrm{dCov}^2 &= \frac{1}{n_j^2} \sum_{s,t} A_{st} B_{st} \end{aligned}",
    symbols="$A$ and $B$ are the double-centred matrices of distances between present values and between "
    "past ones. A draw puts $w_s w_t$ inside the sum, with the same multipliers at every lag. Several "
    "columns add over all ordered pairs of columns. The bandwidth is $p = n^{2/5}$ unless given.",
    references=cite("fokianos2017", "fokianos2018", "szekely2007"),
    options=_KERNEL_SUM,
    shared=("draws", "multiplier", "memory", "seed", "standardize"),
    differences=(
        Difference("The papers", "They do not standardise, and they use normal multipliers."),
        Difference(
            "R's dCovTS 1.4",
            "`UnivTest` and `mADCVtest` give our statistic with `standardize=False` and all lags. Two of "
            "its kernels are scaled differently: its bandwidth $p$ is our $6p/\\pi$ for Parzen and our "
            "$1.2p/\\sqrt{5/3}$ for quadratic spectral.",
        ),
        Difference(
            "R's dCovTS",
            "`UnivTest` defaults to the truncated kernel and has no default bandwidth. It draws fresh normal "
            "multipliers at each lag, and leaves the data out of the count, so its p-value can be 0.",
        ),
    ),
    paper={"standardize": False, "multiplier": "normal", "max_lag": ALL_LAGS},
    scope=Scope(several_columns=True),
    null=nulls.INDEPENDENT,
    cost=costs.adcv,
)
