"""The diagnosis in a sentence."""

from mdh_core.inference.advice.step import Finding
from mdh_core.inference.reporting import is_raw

# The first four powers of the past value, and what each looks like in a plot of the mean against it.
PATTERNS = {
    "linear": "linear",
    "volatility-in-mean": "U-shaped or arched (volatility-in-mean)",
    "skewness-in-mean": "S-shaped (skewness-in-mean)",
    "kurtosis-in-mean": "driven by the extremes (kurtosis-in-mean)",
}


def summary(finding: Finding, clear: bool, found: list[str], *, overruled: bool) -> str:
    """`overruled` says that the test did not reject, which matters if the target looks predictable."""
    target = finding.target
    if finding.kind == "none":
        return f"There is no clear sign of dependence, in the {target} or otherwise."
    what = "series looks" if is_raw(finding.fit) else "residuals look"
    lags = _name_lags(sorted(finding.lags))
    if finding.kind == "volatility" and target == "mean" and finding.clusters:
        return (
            f"The {what} dependent only in volatility: the past predicts the size of a move ({lags}), "
            "and there is no evidence that it reaches the mean."
        )
    if finding.kind == "volatility":
        return f"The ADCF finds dependence ({lags}), with no evidence that it is in the {target}."
    opening = "The test did not reject, but lag by lag the" if overruled else "The"
    where = f"through {lags}" if clear else f"most at {lags}, though no one lag is decisive"
    shape = (
        f"The pattern is {_join([PATTERNS[name] for name in found])}." if found else "It has no simple shape."
    )
    return f"{opening} {what} predictable in {target}, {where}. {shape}"


def _name_lags(lags: list[int]) -> str:
    if len(lags) > 2 and lags[-1] - lags[0] == len(lags) - 1:
        return f"lags {lags[0]} to {lags[-1]}"
    return f"lag{'s' * (len(lags) > 1)} {_join([str(lag) for lag in lags])}"


def _join(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
