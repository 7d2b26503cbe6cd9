"""What the pages that test many series share."""

from mdh_ui.controls import widgets
from mdh_ui.sources import Chosen, choose_data

ABOUT_ADJUSTING = (
    "Test enough series and some are rejected by luck. Benjamini-Hochberg limits the share of such false "
    "alarms among the rejections. Holm is stricter: it limits the chance of even one."
)


def choose_many(example: str) -> Chosen | None:
    """Until the visitor picks an example, show this one, and leave the other pages theirs."""
    if "example" in widgets.choices():
        return choose_data(mode="many")
    widgets.choices()["example"] = example
    try:
        return choose_data(mode="many")
    finally:
        del widgets.choices()["example"]
