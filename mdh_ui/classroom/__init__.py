"""The lessons of the Classroom page. Each is a file here, and its arithmetic is in `studies/lessons`."""

from mdh_ui.classroom import (
    bootstrap_lesson,
    clustering_lesson,
    guessing_lesson,
    lags_lesson,
    many_tests_lesson,
    noise_lesson,
    profit_lesson,
    real_lessons,
    windows_lesson,
)

_IN_ORDER = (
    noise_lesson,
    bootstrap_lesson,
    clustering_lesson,
    many_tests_lesson,
    lags_lesson,
    guessing_lesson,
    profit_lesson,
    windows_lesson,
)
LESSONS = {one.title: one for one in (*(module.LESSON for module in _IN_ORDER), *real_lessons.LESSONS)}
