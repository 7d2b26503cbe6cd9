"""The lessons of the Classroom page. Each is a file here, and its arithmetic is in `studies/lessons`."""

from mdh_ui.classroom import (
    bootstrap_lesson,
    clustering_lesson,
    guessing_lesson,
    lags_lesson,
    noise_lesson,
    profit_lesson,
    verdict_lesson,
    windows_lesson,
)

_IN_ORDER = (
    noise_lesson,
    bootstrap_lesson,
    clustering_lesson,
    verdict_lesson,
    lags_lesson,
    guessing_lesson,
    profit_lesson,
    windows_lesson,
)
LESSONS = {module.LESSON.title: module.LESSON for module in _IN_ORDER}
