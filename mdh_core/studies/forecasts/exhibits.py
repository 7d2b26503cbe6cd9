"""The question, methods, tables and plots of a forecast check."""

from collections.abc import Iterator

from mdh_core.figures import Panel
from mdh_core.inference.catalogue import REFERENCES
from mdh_core.studies import methods
from mdh_core.studies.findings import CaptionedTable, Paragraph
from mdh_core.studies.forecasts.benchmark import AVERAGE
from mdh_core.studies.forecasts.figures import forecasts_panel, regression_panel
from mdh_core.studies.forecasts.optimality import Optimality
from mdh_core.studies.forecasts.result import ForecastCheck
from mdh_core.studies.trial import Method

_HEADINGS = {
    "against": "Errors tested against",
    "of": "Regression of",
    "intercept": "Intercept",
    "intercept_error": "s.e. (intercept)",
    "slope": "Slope",
    "slope_error": "s.e. (slope)",
    "r2": "R²",
    "nobs": "Rows",
    "pvalue": "p-value",
    "adjusted_pvalue": "Adjusted p-value",
}


def question(check: ForecastCheck, series: str) -> Iterator[str | Paragraph]:
    yield f"We ask whether forecasts of {series} beat {check.benchmark}."
    if check.contest.nested:
        yield "The null hypothesis is that the model knows nothing that the benchmark does not."
    else:
        yield "The null hypothesis is that their expected squared error is no smaller than the benchmark's."
    if check.optimality:
        yield Paragraph(
            "We also ask whether they could be improved. The errors of the best forecasts cannot be "
            "predicted from what was known when they were made: one row ahead they are a martingale "
            "difference sequence.",
            formula=r"E(y_t - f_t \mid I_{t-h}) = 0",
            symbols="$f_t$ is the forecast of $y_t$, and $I_{t-h}$ is all that was known $h$ rows earlier.",
        )


def method_paragraphs(check: ForecastCheck) -> Iterator[str | Paragraph]:
    nested, newey_west = check.contest.nested, REFERENCES["newey1987"].short
    mean = " The plain average is that of all rows known at the time." if check.benchmark == AVERAGE else ""
    yield Paragraph(
        f"The gain is the out-of-sample R². Its interval comes from the delta method and the standard error "
        f"of {newey_west}.{mean}",
        heading="Gain",
        formula=r"R^2 = 1 - \frac{\sum_t (y_t - f_t)^2}{\sum_t (y_t - b_t)^2}",
        symbols="$f_t$ is the forecast of $y_t$, and $b_t$ the benchmark's.",
    )
    law = "the normal distribution"
    if check.contest.long_run:
        law = (
            "Student's t. The standard error is the long-run one, with a bandwidth of at least three "
            "horizons, and the degrees of freedom are the rows over the bandwidth"
        )
    yield Paragraph(
        f"The one-sided test of {REFERENCES['clark2007' if nested else 'diebold1995'].short} divides the "
        f"mean of the following by its standard error, and refers that to {law}.",
        heading="Test of the gain",
        formula="d_t = " + ("2 (y_t - b_t)(f_t - b_t)" if nested else "(y_t - b_t)^2 - (y_t - f_t)^2"),
    )
    if check.optimality:
        errors = f"those of {newey_west}" if check.horizon > 1 else "robust to a changing variance"
        yield Paragraph(
            f"Following {REFERENCES['mincer1969'].short} we regressed the series on its forecast and, if it "
            f"was persistent, its change on the forecast change. Standard errors are {errors}. The p-value "
            "for a slope of 1 is the larger of two score tests, with the forecasts centred on all rows or "
            "on earlier ones, since the usual t test rejects persistent forecasts too often. A t test "
            "looked for a bias. Half of the level went to the test against earlier errors, and the others "
            "shared the rest.",
            heading="Tests of the errors",
            formula=r"y_t = \alpha + \beta f_t + u_t",
            symbols=r"The best forecasts have $\alpha = 0$ and $\beta = 1$.",
        )
        yield "We tested the errors against earlier ones as follows."
        yield from methods.tests([Method.of(check.optimality.past)])


def tables(check: ForecastCheck) -> Iterator[CaptionedTable]:
    finding = " ".join([check.headline, *([check.trading.summary] if check.trading else [])])
    yield CaptionedTable(f"Forecasts against {check.benchmark}", check.measures, finding=finding)
    if check.optimality and not check.value_at_risk:
        yield from _of_errors(check.optimality)


def panels(check: ForecastCheck) -> Iterator[Panel]:
    if check.optimality:
        yield forecasts_panel(check.table)
    if check.value_at_risk:
        return
    if not check.contest.tied:
        yield check.panel()
    if check.optimality:
        yield from (regression_panel(one) for one in check.optimality.regressions if one.testable)


def _of_errors(found: Optimality) -> Iterator[CaptionedTable]:
    yield CaptionedTable(
        "Tests of the errors",
        found.table.reset_index().rename(columns=_HEADINGS),
        ("The adjusted p-values allow for having tried them all.",),
        finding=found.conclusion,
        test="",
    )
    if found.regressions:
        table = found.mincer_zarnowitz.rename(index=lambda of: f"The actual {of} on its forecast")
        notes = [
            "The best forecasts have an intercept of 0 and a slope of 1. The p-value is for that slope, and "
            "is more cautious than the standard error implies, which is too small for persistent forecasts."
        ]
        if not found.regressions[0].testable:
            notes.append("The series wanders, so the regression of its values has none.")
        last = found.regressions[-1]
        yield CaptionedTable(
            "Mincer-Zarnowitz regressions",
            table.rename_axis("of").reset_index().rename(columns=_HEADINGS),
            tuple(notes),
            finding=f"When the forecast {last.of} was 1 higher, the actual one was {abs(last.slope):.2f} "
            f"{'lower' if last.slope < 0 else 'higher'} on average, so the error's slope on it is "
            f"{last.slope - 1:.2f}.",
            test="",
        )
