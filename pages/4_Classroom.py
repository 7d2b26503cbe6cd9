"""Short lessons, and homework to follow them. Only what is open computes."""

import streamlit as st

from mdh_ui.classroom import LESSONS, homework
from mdh_ui.controls import widgets
from mdh_ui.frame import page

with page("Classroom", "Short lessons on simulated and real series, and homework to follow them."):
    name = widgets.topic("Lesson", "lesson", {title: title for title in (*LESSONS, homework.TITLE)})
    if name == homework.TITLE:
        homework.show_homework()
    else:
        lesson = LESSONS[name]
        with st.container(key=f"lesson-{name.partition('.')[0]}", gap="xsmall"):
            st.subheader(lesson.question, anchor=False)
            beside, stage = st.columns([1, 3], gap="medium")  # so that a projector shows it all at once
            beside.markdown(lesson.story)
            with stage.container(gap="xsmall"):
                lesson.show(beside.container(gap="xsmall"))
            st.info(f"**Remember.** {lesson.remember}", icon=":material/lightbulb:")
