"""The tests built on the generalised spectrum, and the one for non-negative series."""

from mdh_core.inference.catalogue import costs, nulls, scope
from mdh_core.inference.catalogue.distance import ANY_VOLATILITY, AS_PRINTED, LAG_BY_LAG, STATIONARY
from mdh_core.inference.catalogue.entry import Difference, Entry
from mdh_core.inference.catalogue.options import ALL_LAGS, EXOG, KERNEL, Option, bandwidth, max_lag
from mdh_core.inference.catalogue.references import cite
from mdh_core.inference.catalogue.scope import Scope
from mdh_core.models.mem import FORM_HELP, FORMS, WEIGHTS_HELP

SPECTRAL = Entry(
    name="spectral_test",
    module="spectral",
    title="Generalised spectral test (Escanciano; Tao, Jiang and Shao)",
    short="Spectral",
    detects="Linear or nonlinear dependence of the mean, chiefly at the first few lags, with no bandwidth to "
    "choose.",
    assumptions=(
        STATIONARY,
        "Without sample splitting, the variance may depend on the past in any way. With it, the model must "
        "describe the variance too, or false alarms become too frequent.",
        LAG_BY_LAG,
    ),
    formula=r"\begin{aligned} D &= \frac{1}{s^2} \sum_{j \ge 1} \frac{Q_j}{n_j (j\pi)^2} \\"
    r" Q_j^\text{char} &= \sum_{s,t} a_s a_t \, e^{-\lVert z_{s-j} - z_{t-j} \rVert^2 / 2} \\"
    r" Q_j^\text{ind} &= \mathrm{mean}_x \Big( \sum_t a_t \, 1[z_{t-j} \le x] \Big)^2 \end{aligned}",
    symbols="$s^2$ is the mean squared residual, and $x$ runs over the conditioning values of lag 1. With "
    "`center` the marks are centred at each lag. With `split` the model is estimated on the first half of "
    "the rows, residuals are taken on all of them, and a draw is residual times multiplier, with no refit.",
    references=cite("escancianovelasco2006", "escanciano2006", "tao2026"),
    options=(
        Option(
            "weight",
            "Weight function",
            "choice",
            "characteristic",
            "Characteristic compares rows with similar past values. Indicator adds up the rows below each "
            "value.",
            {"characteristic": "Characteristic", "indicator": "Indicator"},
        ),
        Option(
            "center",
            "Centre at each lag",
            "flag",
            True,
            "Subtract the residuals' mean at each lag. It can add much power when the sample is split.",
        ),
        Option(
            "split",
            "Split the sample",
            "flag",
            False,
            "Estimate on the first half and never refit. Valid only if the model also describes the "
            "variance.",
        ),
        max_lag("128"),
        EXOG,
    ),
    differences=(
        Difference(
            "The papers",
            "They sum over every lag; we stop at 128, which leaves out under 0.5% of the weight. They "
            "neither standardise nor correct for leverage. Escanciano and Velasco centre the marks, as we "
            "do; Escanciano (2006) and Tao, Jiang and Shao do not. The latter take 500 Mammen draws, and the "
            "paper settings follow them. Add `split=True` for their own test.",
        ),
        Difference(
            "R's vrtest",
            "`Gen.Spec.Test` takes a constant mean and the characteristic weight, with 300 Mammen draws, "
            "and does not rescale the past values, so its p-value depends on the units. It centres once and "
            "divides by $n - j + 1$; on the reference series its statistic is within 4% of ours with "
            "`standardize=False` and all lags.",
        ),
    ),
    paper={**AS_PRINTED, "center": False, "max_lag": ALL_LAGS, "multiplier": "mammen", "draws": 500},
    scope=Scope(variance=True, rule=scope.spectral_options),
    cost=costs.spectral,
)

HONG_LEE = Entry(
    name="hong_lee_test",
    module="hong_lee",
    title="Spectral derivative test (Hong and Lee)",
    short="Hong-Lee",
    detects="Linear or nonlinear dependence of the mean on past residuals, over a range of lags that the "
    "data choose.",
    assumptions=(
        STATIONARY,
        f"{ANY_VOLATILITY} The homoskedastic and iid variants give that up in the statistic and its normal "
        "p-value.",
        LAG_BY_LAG,
    ),
    formula=r"\begin{aligned} M &= (S - C) / \sqrt{D} \\"
    r" S &= \sum_j k_j (n-j) \int \lvert s_j(v) \rvert^2 dW \\"
    r" C &= \sum_j k_j \, \mathrm{mean}_{t>j} \Big( e_t^2 \int \lvert \psi_{t-j} \rvert^2 dW \Big) \\"
    r" D &= 2 \sum_{j,l} k_j k_l \iint \lvert g_{jl}(u,v) \rvert^2 dW dW \\"
    r" g_{jl} &= \mathrm{mean}_{t>\max(j,l)} \, e_t^2 \, \psi_{t-j}(u) \, \psi_{t-l}(v) \end{aligned}",
    symbols="$k_j = k(j/p)^2$, $W$ is the standard normal law cut to $[-3, 3]$, $\\psi_t(v)$ is "
    "$\\exp(ive_t)$ less its mean, and $s_j(v)$ is the covariance of $e_t$ with $\\exp(ive_{t-j})$. "
    "The bootstrap p-value ranks $S$ with the lagged residuals fixed; the asymptotic one is the upper normal "
    "tail of $M$. `moment` puts a power of $e$ in place of $\\exp(ive)$.\n\n"
    "With $r_j(u,v)$ the covariance of $\\exp(iue_t)$ and $\\exp(ive_{t-j})$, the other two variants take "
    "$C = s^2 \\, \\mathrm{mean}_t (\\int \\lvert \\psi_t \\rvert^2 dW) \\sum k_j$, and "
    "$D = 2 s^4 \\sum k_j k_l \\iint \\lvert r_{\\lvert j-l \\rvert} \\rvert^2$ (homoskedastic) or "
    "$D = 2 s^4 \\sum k_j^2 \\iint \\lvert r_0 \\rvert^2$ (iid). See Kernels and bandwidths for the plug-in "
    "rule.",
    references=cite("hong2005"),
    options=(
        Option(
            "variant",
            "Variant",
            "choice",
            "robust",
            "What the statistic assumes about the variance. Only robust allows volatility clustering.",
            {"robust": "Robust", "homoskedastic": "Homoskedastic", "iid": "Independent errors"},
        ),
        KERNEL,
        bandwidth("Plug-in rule"),
        Option(
            "pilot",
            "Pilot constant",
            "number",
            4,
            "Scales the first guess from which the plug-in rule works out the bandwidth.",
            bounds=(0.5, 20),
        ),
        max_lag("Where the kernel ends"),
        Option(
            "moment",
            "Pattern",
            "choice",
            None,
            "Look for one kind of pattern only: a power of the past residual that predicts the mean.",
            {1: "Linear", 2: "Volatility in mean", 3: "Skewness in mean", 4: "Kurtosis in mean"},
            blank="Any pattern",
        ),
        EXOG,
    ),
    differences=(
        Difference(
            "The paper",
            "It reads $M$ against the normal law, with no bootstrap and no rescaling, and simulates with "
            "pilot constants 2, 4 and 6. We report that p-value beside the bootstrap one; `draws=0` gives it "
            "alone.",
        ),
    ),
    paper={**AS_PRINTED, "draws": 0},
    scope=Scope(variance=True),
    cost=costs.hong_lee,
)

MEM = Entry(
    name="mem_test",
    module="mem",
    title="Multiplicative error model test (Koul and Perera)",
    short="MEM",
    draws_by_row=False,
    detects="A wrong shape for the mean of durations, ranges or volumes, as a function of the last value.",
    assumptions=(
        "The series is stationary and never negative.",
        "The shocks are independent and identically distributed, because the bootstrap resamples them.",
        "The past matters through one number: the last value, or a given weighted sum of past values.",
    ),
    formula=r"\begin{aligned} U(x) &= \frac{1}{\sqrt n} \sum_t \Big( \frac{y_t}{\psi(z_{t-1})} - 1 \Big)"
    r" 1[z_{t-1} \le x] \\ T &= \min_\psi \, \mathrm{mean}_x \, U(x)^2 / \hat\sigma^2 \end{aligned}",
    symbols="$\\psi(z) = a + bz$ with $a > 0$ and $0 \\le b < 1$, or that plus $c\\sqrt z$. $x$ runs over "
    "the observed $z$, and $\\hat\\sigma^2$ is the variance of the shocks $y_t/\\psi$ once rescaled to mean "
    "one. A draw resamples those shocks, rebuilds the series from its mean, and minimises again.",
    references=cite("koul2021"),
    options=(
        Option("form", "Shape of the mean", "choice", "linear", FORM_HELP, FORMS),
        Option(
            "weights", "Weights of past values", "numbers", None, WEIGHTS_HELP, blank="The last value only"
        ),
    ),
    shared=("draws", "seed"),
    differences=(
        Difference(
            "The paper",
            "Its computing formula sorts the data and assumes no ties. Durations have many, so we evaluate "
            "the definition. Its simulations take one draw a replication; we run the full bootstrap.",
        ),
    ),
    # The function reads a constant mean as "no model given". A page must not offer it under that name.
    scope=Scope(models=("mem",)),
    default_model="mem",
    of_model=("form", "weights"),
    null=nulls.MEM_FITS,
    cost=costs.mem,
)
