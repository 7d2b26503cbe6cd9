"""The older tests that see nonlinear patterns in the mean."""

from functools import partial

from mdh_core.inference.catalogue import costs, nulls, scope
from mdh_core.inference.catalogue.classical.common import (
    CONSTANT_VARIANCE,
    ROBUST,
    Classical,
)
from mdh_core.inference.catalogue.distance import STATIONARY
from mdh_core.inference.catalogue.entry import WILD, Difference
from mdh_core.inference.catalogue.options import Option, lags
from mdh_core.inference.catalogue.references import cite
from mdh_core.inference.catalogue.scope import Scope

_AS_HONG_LEE = Difference(
    "The paper",
    "We follow the recipe in section 7.2 of Hong and Lee (2005). They fit an AR(1), and so do we unless "
    "you choose a higher order.",
)

DOMINGUEZ_LOBATO = Classical(
    name="dominguez_lobato_test",
    module="classical.dominguez_lobato",
    title="Domínguez-Lobato test",
    short="Domínguez-Lobato",
    detects="Linear or nonlinear dependence of the mean on the last M values together.",
    assumptions=(STATIONARY, ROBUST, "Nothing beyond lag M is seen, and power falls as M grows."),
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
    Classical,
    assumptions=(STATIONARY, CONSTANT_VARIANCE),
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
    scope=Scope(models=("constant", "ar"), rule=scope.every_pair),
    cost=costs.hamilton,
)
