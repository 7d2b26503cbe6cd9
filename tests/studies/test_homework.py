"""The exercise sheet: what the students get, and what they must not."""

import io
import zipfile
from functools import cache

import docx
import pandas as pd
import pytest

import mdh_core as mdh
from mdh_core.studies.lessons.exercises import TOPICS
from mdh_core.studies.lessons.homework import make_homework

CODE = 481_516_234_200


@cache
def sheet():
    return make_homework(list(TOPICS), 6, CODE)


def test_the_students_files_differ_only_in_their_numbers_and_give_nothing_away():
    archive = zipfile.ZipFile(io.BytesIO(sheet().for_students()))
    assert len(archive.namelist()) == 12
    pages, shapes = set(), set()
    for name in sheet().files:
        student = name.removesuffix(".csv")
        page = archive.read(f"{student}/{student}-questions.docx")
        parts = zipfile.ZipFile(io.BytesIO(page))
        pages.add(b"".join(map(parts.read, parts.namelist())).replace(student.encode(), b""))
        frame = pd.read_csv(archive.open(f"{student}/{name}"), index_col=0)
        spreads = frame[["Return", "Growth", "Y", "X", "Profit and loss"]].std().round(2)
        shapes.add((*frame.columns, *frame.index, *spreads))
    assert len(pages) == len(shapes) == 1
    assert str(CODE).encode() not in pages.pop()
    text = " ".join(paragraph.text for paragraph in docx.Document(io.BytesIO(page)).paragraphs)
    assert all(topic.task in text for topic in TOPICS.values())


def test_each_student_has_other_truths_and_the_key_has_them_all():
    key = pd.read_excel(io.BytesIO(sheet().for_teacher()), engine="openpyxl")
    assert key.groupby("File")["Truth"].agg(" ".join).is_unique
    assert (len(key), set(key["Class code"])) == (30, {CODE})
    assert (key["The test"] == "Is right").mean() > 0.8


def test_the_code_makes_the_same_columns_again_whatever_else_is_asked():
    def growth(made):
        return pd.read_csv(io.BytesIO(made.files["student-02.csv"]))["Growth"]

    assert growth(make_homework(["model"], 2, CODE)).equals(growth(sheet()))
    assert not growth(make_homework(["model"], 2, CODE + 1)).equals(growth(sheet()))


@pytest.mark.parametrize(
    ("topics", "students", "words"),
    [([], 3, "one topic"), (["mean"], 10**6, "to 500"), (["tea"], 3, "topic")],
)
def test_bad_input_is_refused(topics, students, words):
    with pytest.raises(mdh.InputError, match=words):
        make_homework(topics, students, CODE)
