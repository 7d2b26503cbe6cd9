"""The tests that add up squared autocorrelations."""

from mdh_core.inference.catalogue import costs, nulls, scope
from mdh_core.inference.catalogue.classical.common import (
    CENTRED,
    CONSTANT_MEAN,
    CONSTANT_VARIANCE,
    LINEAR_ONLY,
    ROBUST,
    Classical,
)
from mdh_core.inference.catalogue.distance import STATIONARY
from mdh_core.inference.catalogue.entry import Difference
from mdh_core.inference.catalogue.options import Option, lags
from mdh_core.inference.catalogue.references import cite
from mdh_core.inference.catalogue.scope import Scope

PORTMANTEAU = Classical(
    name="portmanteau_test",
    module="classical.portmanteau",
    title="Ljung-Box and other portmanteau tests",
    short="Portmanteau",
    default_name="Ljung-Box",
    detects="Autocorrelation at lags 1 to M.",
    assumptions=(STATIONARY, f"{CONSTANT_VARIANCE} The robust Q does without this.", LINEAR_ONLY),
    formula=r"Q = n \sum_{j=1}^{M} g_j \, \mathrm{tr}(C_j^\top C_0^{-1} C_j C_0^{-1})",
    symbols="$C_j$ is the residuals' autocovariance matrix, so for one column the trace is the squared "
    "autocorrelation. $g_j$ is $(n+2)/(n-j)$ for Ljung-Box, 1 for Box-Pierce and $n/(n-j)$ for Hosking; "
    "Li-McLeod adds $d^2 M(M+1)/(2n)$ to Box-Pierce. With $d$ columns the law is chi-square with "
    "$d^2 (M - \\text{fitted orders})$ degrees of freedom. That law is derived for linear models, and is "
    "rough for the others.\n\n"
    "The robust Q is $t^\\top R^{-1} t$, with $t_j = \\sum u_{tj} / \\sqrt{\\sum u_{tj}^2}$, $u_{tj} = c_t "
    "c_{t-j}$ and $c$ the series less its mean. $R$ holds the correlations among the $u$, with those whose "
    "own t-statistic is at most 2.576 in size set to zero. If that leaves $R$ indefinite, none is set to "
    "zero, and the result says so. It takes one column and the constant model.",
    references=cite("ljung1978", "box1970", "hosking1980", "li1981", "dalla2022"),
    options=(
        lags(10, "How many autocorrelations to add up. It must exceed the model's order."),
        Option(
            "variant",
            "Variant",
            "choice",
            "ljung_box",
            "The robust Q allows for changing volatility. The others differ only in their small-sample "
            "correction.",
            {
                "ljung_box": "Ljung-Box",
                "box_pierce": "Box-Pierce",
                "hosking": "Hosking",
                "li_mcleod": "Li-McLeod",
                "robust": "Robust Q",
            },
            prominent=True,
        ),
    ),
    shared=(),
    differences=(
        Difference("statsmodels 0.15", "The same Ljung-Box and Box-Pierce statistics."),
        Difference("R's portes 6.0", "The same Hosking and Li-McLeod statistics."),
        Difference("R's testcorr 0.2.0", "The same robust Q as `ac.test`."),
    ),
    assumes_constant_variance=True,
    variants={("variant", "robust"): {"assumes_constant_variance": False}},
    null=nulls.UNCORRELATED,
    scope=Scope(several_columns=True, variance=True, rule=scope.robust_q),
    cost=costs.portmanteau,
)

AUTO_PORTMANTEAU = Classical(
    name="auto_portmanteau_test",
    module="classical.auto_portmanteau",
    title="Automatic portmanteau test (Escanciano and Lobato)",
    short="Automatic portmanteau",
    detects="Autocorrelation, with the number of lags chosen by the data.",
    assumptions=(STATIONARY, ROBUST, LINEAR_ONLY),
    formula=r"Q_h = n \sum_{j=1}^{h} r_j, \quad r_j = \frac{(P_j(c)/n)^2}{P_j(c^2)/(n-j)}",
    symbols=f"{CENTRED} The statistic is $Q_h$ at the first $h \\le M$ that maximises $Q_h - h\\lambda$, "
    "where $\\lambda = \\ln n$ if $n \\max r_j \\le 2.4 \\ln n$ and 2 otherwise. Its law is chi-square with "
    "one degree of freedom.",
    references=cite("escanciano2009"),
    options=(lags(10, "The most lags that the test may choose."),),
    shared=(),
    differences=(Difference("R's vrtest", "`Auto.Q` has the same statistic and the same default."),),
    null=nulls.UNCORRELATED,
    scope=CONSTANT_MEAN,
    cost=costs.instant,
)
