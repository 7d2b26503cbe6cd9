"""Short lessons on simulated series. Only the open one computes."""

import streamlit as st

from mdh_ui.classroom import LESSONS
from mdh_ui.frame import page

with page("Classroom", "Short lessons on simulated series, where the truth is known."):
    name = st.pills(
        "Lesson",
        list(LESSONS),
        default=next(iter(LESSONS)),
        required=True,
        key="lesson",
        bind="query-params",
        label_visibility="collapsed",
        wrap=True,
    )
    lesson = LESSONS[name]
    with st.container(key=f"lesson-{name[0]}", gap="xsmall"):
        st.subheader(lesson.question, anchor=False)
        beside, stage = st.columns([1, 3], gap="medium")  # so that a projector shows it all at once
        beside.markdown(lesson.story)
        with stage.container(gap="xsmall"):
            lesson.show(beside.container(gap="xsmall"))
        st.info(f"**Remember.** {lesson.remember}", icon=":material/lightbulb:")
