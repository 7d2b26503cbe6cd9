"""The older tests, kept for comparison."""

from functools import partial

from mdh_core.inference.catalogue import costs, nulls, scope
from mdh_core.inference.catalogue.distance import STATIONARY
from mdh_core.inference.catalogue.entry import WILD, Difference, Entry
from mdh_core.inference.catalogue.options import Option, lags
from mdh_core.inference.catalogue.references import cite
from mdh_core.inference.catalogue.scope import Scope

_Classical = partial(Entry, classical=True)
_CONSTANT_MEAN = Scope(models=("constant",))
_CONSTANT_VARIANCE = "The variance is constant. Under volatility clustering it raises too many false alarms."
_LINEAR_ONLY = "Only correlation is seen: a nonlinear pattern can pass unnoticed."
_ROBUST = "The variance may change over time."
_CENTRED = "$c$ is the series less its mean, and $P_j(x) = \\sum_t x_t x_{t-j}$."
_AS_HONG_LEE = Difference(
    "The paper",
    "We follow the recipe in section 7.2 of Hong and Lee (2005). They fit an AR(1), and so do we unless "
    "you choose a higher order.",
)

PORTMANTEAU = _Classical(
    name="portmanteau_test",
    module="classical.portmanteau",
    title="Ljung-Box and other portmanteau tests",
    short="Portmanteau",
    detects="Autocorrelation at lags 1 to M.",
    assumptions=(STATIONARY, _CONSTANT_VARIANCE, _LINEAR_ONLY),
    formula=r"Q = n \sum_{j=1}^{M} g_j \, \mathrm{tr}(C_j^\top C_0^{-1} C_j C_0^{-1})",
    symbols="$C_j$ is the residuals' autocovariance matrix, so for one column the trace is the squared "
    "autocorrelation. $g_j$ is $(n+2)/(n-j)$ for Ljung-Box, 1 for Box-Pierce and $n/(n-j)$ for Hosking; "
    "Li-McLeod adds $d^2 M(M+1)/(2n)$ to Box-Pierce. With $d$ columns the law is chi-square with "
    "$d^2 (M - \\text{fitted orders})$ degrees of freedom. That law is derived for linear models, and is "
    "rough for the others.",
    references=cite("ljung1978", "box1970", "hosking1980", "li1981"),
    options=(
        lags(10, "How many autocorrelations to add up. It must exceed the model's order."),
        Option(
            "variant",
            "Variant",
            "choice",
            "ljung_box",
            "The variants differ only in their small-sample correction.",
            {
                "ljung_box": "Ljung-Box",
                "box_pierce": "Box-Pierce",
                "hosking": "Hosking",
                "li_mcleod": "Li-McLeod",
            },
        ),
    ),
    shared=(),
    differences=(
        Difference("statsmodels 0.15", "The same Ljung-Box and Box-Pierce statistics."),
        Difference("R's portes 6.0", "The same Hosking and Li-McLeod statistics."),
    ),
    assumes_constant_variance=True,
    null=nulls.UNCORRELATED,
    scope=Scope(several_columns=True, variance=True),
    cost=costs.instant,
)

AUTO_PORTMANTEAU = _Classical(
    name="auto_portmanteau_test",
    module="classical.auto_portmanteau",
    title="Automatic portmanteau test (Escanciano and Lobato)",
    short="Automatic portmanteau",
    detects="Autocorrelation, with the number of lags chosen by the data.",
    assumptions=(STATIONARY, _ROBUST, _LINEAR_ONLY),
    formula=r"Q_h = n \sum_{j=1}^{h} r_j, \quad r_j = \frac{(P_j(c)/n)^2}{P_j(c^2)/(n-j)}",
    symbols=f"{_CENTRED} The statistic is $Q_h$ at the first $h \\le M$ that maximises $Q_h - h\\lambda$, "
    "where $\\lambda = \\ln n$ if $n \\max r_j \\le 2.4 \\ln n$ and 2 otherwise. Its law is chi-square with "
    "one degree of freedom.",
    references=cite("escanciano2009"),
    options=(lags(10, "The most lags that the test may choose."),),
    shared=(),
    differences=(Difference("R's vrtest", "`Auto.Q` has the same statistic and the same default."),),
    null=nulls.UNCORRELATED,
    scope=_CONSTANT_MEAN,
    cost=costs.instant,
)

VARIANCE_RATIO = _Classical(
    name="variance_ratio_test",
    module="classical.variance_ratio",
    title="Variance ratio test (Lo and MacKinlay; Chow and Denning)",
    short="Variance ratio",
    detects="Momentum or reversal: sums of several returns that vary more, or less, than a random walk's.",
    assumptions=(STATIONARY, _ROBUST, f"{_LINEAR_ONLY} Correlations of opposite sign can cancel."),
    formula=r"\begin{aligned} T &= \max_k \, \lvert \mathrm{VR}_k - 1 \rvert \sqrt{n / \theta_k} \\"
    r" \mathrm{VR}_k &= \frac{\sum_t (c_t + \dots + c_{t-k+1})^2}{k \sum_t c_t^2} \\"
    r" \theta_k &= 4n \sum_{j<k} \Big(1 - \frac jk\Big)^2 \frac{P_j(c^2)}{(\sum_t c_t^2)^2} \end{aligned}",
    symbols=f"{_CENTRED} $k$ runs over the horizons, and the p-value comes from the wild bootstrap.",
    references=cite("lo1988", "chow1993"),
    options=(
        Option(
            "horizons",
            "Horizons",
            "integers",
            (2, 5, 10),
            "The numbers of rows over which returns are added up.",
            bounds=(2, 1000),
            prominent=True,
        ),
    ),
    shared=WILD,
    differences=(
        Difference(
            "R's vrtest",
            "Our statistic is `CD2` of `Chow.Denning`, which gives critical values and no p-value. "
            "`Boot.test` multiplies the raw series in its draws; we multiply the series less its mean.",
        ),
    ),
    null=nulls.UNCORRELATED,
    scope=_CONSTANT_MEAN,
    cost=costs.variance_ratio,
)

AUTO_VARIANCE_RATIO = _Classical(
    name="auto_variance_ratio_test",
    module="classical.auto_variance_ratio",
    title="Automatic variance ratio test (Choi; Kim)",
    short="Automatic variance ratio",
    detects="Momentum or reversal, with the horizon chosen by the data.",
    assumptions=VARIANCE_RATIO.assumptions,
    formula=r"\begin{aligned} T &= \sqrt{\frac{2n}{l}} \sum_{j \ge 1} k(j/l) \frac{P_j(c)}{P_0(c)} \\"
    r" l &= 1.3221 \Big( \frac{4 \rho^2 n}{(1-\rho)^4} \Big)^{1/5} \end{aligned}",
    symbols=f"{_CENTRED} $k$ is the quadratic spectral kernel and $\\rho$ the AR(1) slope of $c$. The wild "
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
    scope=_CONSTANT_MEAN,
    cost=costs.auto_variance_ratio,
)

DOMINGUEZ_LOBATO = _Classical(
    name="dominguez_lobato_test",
    module="classical.dominguez_lobato",
    title="Domínguez-Lobato test",
    short="Domínguez-Lobato",
    detects="Linear or nonlinear dependence of the mean on the last M values together.",
    assumptions=(STATIONARY, _ROBUST, "Nothing beyond lag M is seen, and power falls as M grows."),
    formula=r"\mathrm{CvM} = \frac{\sum_u S_u^2}{s^2 N^2}, \quad"
    r" \mathrm{KS} = \frac{\max_u \lvert S_u \rvert}{\sqrt{N s^2}}",
    symbols="$S_u$ adds $c_t$, the series less its mean, over the rows whose $M$ lags are all at or below "
    "those of row $u$. $N = n - M$ and $s^2 = \\sum c_t^2 / N$. The wild bootstrap holds the lags fixed.",
    references=cite("dominguez2003"),
    options=(
        lags(1, "How many past values to look at together.", most=50),
        Option(
            "norm",
            "Norm",
            "choice",
            "cvm",
            "Whether to average the squared sums or take the largest.",
            {"cvm": "Cramér-von Mises", "ks": "Kolmogorov-Smirnov"},
        ),
    ),
    shared=WILD,
    differences=(
        Difference(
            "R's vrtest",
            "`DL.test` has the same two statistics. It takes 300 Mammen draws and reads the lags from each "
            "redrawn series, where we keep the observed ones.",
        ),
    ),
    scope=Scope(models=("constant",), rule=scope.dominguez_lobato_rows),
    cost=costs.dominguez_lobato,
)

_Linearity = partial(
    _Classical,
    assumptions=(STATIONARY, _CONSTANT_VARIANCE),
    options=(lags(1, "How many past values the nonlinear terms are built from.", most=10),),
    shared=(),
    differences=(_AS_HONG_LEE,),
    assumes_constant_variance=True,
    null=nulls.LINEAR,
    scope=Scope(models=("constant", "ar")),
    cost=costs.instant,
)

TSAY = _Linearity(
    name="tsay_test",
    module="classical.tsay",
    title="Tsay's linearity test",
    short="Tsay",
    detects="Squares and products of the last M values that the model leaves out.",
    formula=r"F = \frac{(\mathrm{RSS}_0 - \mathrm{RSS}_1) / q}{\mathrm{RSS}_1 / \nu},"
    r" \quad q = \frac{M(M+1)}{2}",
    symbols="$\\mathrm{RSS}_0$ and $\\mathrm{RSS}_1$ are the residual sums of squares without and with the "
    "$q$ products $y_{t-j} y_{t-k}$, and $\\nu$ is the degrees of freedom left. The law is $F(q, \\nu)$.",
    references=cite("tsay1986", "hong2005"),
)

WHITE = _Linearity(
    name="white_test",
    module="classical.white",
    title="White's neural network test",
    short="White",
    detects="Smooth nonlinear functions of the last M values that the model leaves out.",
    formula=r"T = n R^2",
    symbols="The series is scaled to $[0, 1]$ and its lags feed 10 logistic units, with weights drawn "
    "uniformly from $[-2, 2]$ under the seed. $R^2$ comes from regressing the residuals on the model's "
    "regressors and the units' second to fourth principal components. The law is chi-square with 3 degrees "
    "of freedom.",
    references=cite("white1989", "hong2005"),
    shared=("seed",),
)

HAMILTON = _Linearity(
    name="hamilton_test",
    module="classical.hamilton",
    title="Hamilton's random field test",
    short="Hamilton",
    detects="Residuals that are alike wherever the last M values are alike.",
    formula=r"T = \frac{\big( e^\top H e - s^2 \, \mathrm{tr} \, G \big)^2}"
    r"{2 s^4 \, \mathrm{tr} \big[ (G - R \, \mathrm{tr} \, G / \nu)^2 \big]}, \quad G = RHR",
    symbols="$H$ holds Hamilton's correlations between rows, which fall with the distance between their "
    "lags. $R$ projects off the model's regressors, $\\nu$ is the degrees of freedom left and $s^2 = e^\\top "
    "e / \\nu$. The law is chi-square with one degree of freedom.",
    references=cite("hamilton2001", "hong2005"),
    scope=Scope(models=("constant", "ar"), rule=scope.hamilton_rows),
    cost=costs.hamilton,
)

CLASSICAL = (
    PORTMANTEAU,
    AUTO_PORTMANTEAU,
    VARIANCE_RATIO,
    AUTO_VARIANCE_RATIO,
    DOMINGUEZ_LOBATO,
    TSAY,
    WHITE,
    HAMILTON,
)
