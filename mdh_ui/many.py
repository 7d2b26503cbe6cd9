"""What the pages that test many series share."""

ABOUT_ADJUSTING = (
    "Test enough series and some are rejected by luck. Benjamini-Hochberg limits the share of such false "
    "alarms among the rejections. Holm is stricter: it limits the chance of even one."
)
