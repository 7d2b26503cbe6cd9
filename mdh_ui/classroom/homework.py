"""The teacher's form for an exercise sheet. Nothing of it goes into the address."""

from functools import partial

import streamlit as st

from mdh_core.studies.lessons import homework
from mdh_core.studies.lessons.exercises import TOPICS
from mdh_ui.controls import widgets
from mdh_ui.jobs import compute

TITLE = "Homework"
_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def show_homework() -> None:
    st.subheader("An exercise sheet, with other data for each student", anchor=False)
    st.markdown(
        "Each student gets a data file and a page of questions. On each topic about half of the class has a "
        "pattern to find. You get a key with each hidden truth, and the answer that **Test a series** gives."
    )
    titles = {name: topic.title for name, topic in TOPICS.items()}
    topics = widgets.several("Topics", "homework-topics", titles, default=("mean", "model", "predictor"))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        students = widgets.number("Students", "homework-students", 30, (1, homework.MOST_STUDENTS), width=160)
        with st.popover("Class code"):  # out of sight, in case the page is on a projector
            widgets.choices().setdefault("homework-code", homework.new_code())
            code = widgets.number("Class code", "homework-code", 0, (0, homework.LARGEST_CODE))
            st.caption(
                "It decides every truth, so keep it secret. Type the one in a key to make that sheet again."
            )
    sheet = compute(
        ("homework", frozenset(topics), students, code),
        partial(homework.make_homework, topics, students, code),
        label="Working out the answers",
        seconds=homework.SECONDS_AN_ANSWER * students * len(topics),
        button="Make the sheet",
    )
    if sheet is None:
        return
    with st.container(horizontal=True):
        download = partial(st.download_button, on_click="ignore", icon=":material/download:")
        download(
            "Students' files",
            sheet.for_students,
            f"mdh-homework-{sheet.name}.zip",
            "application/zip",
            type="primary",
        )
        download("Answer key", sheet.for_teacher, f"mdh-answer-key-{sheet.name}.xlsx", _WORKBOOK)
    st.markdown(f"This is sheet **{sheet.name}**. Download both files now: a reload makes another sheet.")
    slips = int((sheet.key["The test"] != "Is right").sum())
    st.caption(
        f"The students' files hold no truth and no code. In {slips} of the {len(sheet.key)} exercises the "
        "test misses a pattern or raises a false alarm, as tests do, and the key says so: mark by the page's "
        "answer."
    )
    with st.expander("Show the key"):
        pvalue = st.column_config.NumberColumn(format="%.3f")
        st.dataframe(sheet.key.drop(columns="Class code"), hide_index=True, column_config={"p-value": pvalue})
