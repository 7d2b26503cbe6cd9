"""An exercise sheet: for each student a data file and a page of questions, and for the teacher a key.

The class code decides every truth, and is written nowhere but in the key.
"""

import hashlib
import io
import secrets
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.data.prepare import propose
from mdh_core.data.read import read_table
from mdh_core.data.source import Source
from mdh_core.errors import InputError
from mdh_core.studies.lessons.exercises import ROWS, TOPICS, Topic
from mdh_core.threads import Progress

MOST_STUDENTS, LARGEST_CODE = 500, 10**12 - 1
SECONDS_AN_ANSWER = 0.05
_DECK = (0, 1, 0, 2)  # so half of a class has nothing to find
_DATES = pd.bdate_range("2022-01-03", periods=ROWS, name="Date")


@dataclass(frozen=True, eq=False)
class Homework:
    """`files` holds each student's CSV by its name, and `key` has a row for each student and topic."""

    topics: tuple[Topic, ...]
    files: dict[str, bytes]
    key: pd.DataFrame

    @property
    def name(self) -> str:
        """Tells which key goes with which files, and says nothing that the first of them does not."""
        return hashlib.sha256(next(iter(self.files.values()))).hexdigest()[:4].upper()

    def for_students(self) -> bytes:
        """A zip archive with a folder for each."""
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in self.files.items():
                student = name.removesuffix(".csv")
                archive.writestr(f"{student}/{name}", data)
                archive.writestr(f"{student}/{student}-questions.docx", _questions(self.topics, name))
        return buffer.getvalue()

    def for_teacher(self) -> bytes:
        """The key as a workbook."""
        buffer = io.BytesIO()
        with pd.ExcelWriter(buffer, engine="xlsxwriter") as writer:
            self.key.to_excel(writer, sheet_name="Answer key", index=False, freeze_panes=(1, 1))
            sheet = writer.sheets["Answer key"]
            wrapped = writer.book.add_format({"text_wrap": True, "valign": "top", "num_format": "0.000"})
            plain = writer.book.add_format({"valign": "top", "num_format": "0"})
            for column, name in enumerate(self.key):
                width = max(len(name), self.key[name].astype(str).str.len().max()) if name != "p-value" else 8
                sheet.set_column(
                    column, column, min(width + 2, 55), plain if name == "Class code" else wrapped
                )
        return buffer.getvalue()


def new_code() -> int:
    return secrets.randbelow(LARGEST_CODE + 1)


def make_homework(
    topics: Sequence[str], students: int, code: int, progress: Progress | None = None
) -> Homework:
    """More students, or other topics, leave a student's columns as they were."""
    if not topics:
        raise InputError("Choose at least one topic.")
    students = checks.whole_number("The number of students", students, 1, MOST_STUDENTS)
    code = checks.whole_number("The class code", code, 0, LARGEST_CODE)
    wanted = {checks.one_of("topic", name, TOPICS) for name in topics}
    chosen = {number: topic for number, (name, topic) in enumerate(TOPICS.items()) if name in wanted}
    files, key = {}, []
    for student in range(students):
        kinds = {number: _kind(code, number, student) for number in chosen}
        truths = {
            number: topic.make(np.random.default_rng([code, number, student, 1]), kinds[number])
            for number, topic in chosen.items()
        }
        columns = {
            name: values
            for number, topic in chosen.items()
            for name, values in zip(topic.columns, truths[number].columns, strict=True)
        }
        name = f"student-{student + 1:02}.csv"
        files[name] = pd.DataFrame(columns, _DATES).to_csv(float_format="%.4f", lineterminator="\n").encode()
        for (number, topic), result in zip(
            chosen.items(), _answers(name, files[name], list(chosen.values())), strict=True
        ):
            slip = "Misses the pattern" if kinds[number] else "Raises a false alarm"
            key.append(
                {
                    "File": name,
                    "Topic": topic.title,
                    "Truth": truths[number].words,
                    "p-value": result.pvalue,
                    "The page's answer": result.headline,
                    "The test": "Is right" if result.rejected == bool(kinds[number]) else slip,
                    "Class code": code,
                }
            )
        if progress:
            progress((student + 1) / students)
    return Homework(tuple(chosen.values()), files, pd.DataFrame(key))


def _kind(code: int, topic: int, student: int) -> int:
    """Each run of twenty students is dealt a shuffled deck of its own."""
    deck, place = divmod(student, 5 * len(_DECK))
    return int(np.random.default_rng([code, topic, deck, 2]).permutation(5 * _DECK)[place])


def _answers(name: str, data: bytes, topics: list[Topic]) -> list[Any]:
    """From the file as the student gets it, and by the steps that the first page takes."""
    table, source = read_table(data, name=name), Source("file", name)
    return [
        topic.analysis.with_data(source, table, propose(table, topic.columns[:1])).run() for topic in topics
    ]


def _questions(topics: Sequence[Topic], file: str) -> bytes:
    from docx import Document  # slow to import
    from docx.shared import Cm, Pt

    page = Document()
    page.core_properties.author = page.core_properties.comments = ""
    page.styles["Normal"].font.size, page.styles["Normal"].paragraph_format.space_after = Pt(10), Pt(4)
    section = page.sections[0]
    section.top_margin = section.bottom_margin = section.left_margin = section.right_margin = Cm(2)
    page.add_heading("Exercises: can the past predict it?", 1)
    page.add_paragraph(
        f"Your data are in {file}. They were simulated for you alone, and may or may not hold a pattern. In "
        "MDH Lab open the page Test a series, and load the file. Before each exercise undo what you changed "
        "for the last: ask about the mean, from its own past, with a constant mean as the model. Leave every "
        "other setting alone."
    )
    for number, topic in enumerate(topics, start=1):
        page.add_heading(f"{number}. {topic.title}", 2)
        page.add_paragraph(topic.task)
        for letter, question in zip("abc", topic.questions, strict=False):
            page.add_paragraph(f"({letter}) {question}").paragraph_format.left_indent = Cm(0.6)
    buffer = io.BytesIO()
    page.save(buffer)
    return buffer.getvalue()
