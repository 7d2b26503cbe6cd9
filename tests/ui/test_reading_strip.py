"""The strip of facts beside the answer, and the file's first rows."""

import re

from data_sidebar import FILES, Visitor

from mdh_core.data.options import CHOICES


def strip(visitor):
    return " ".join(line.value for line in visitor.app.main.markdown).replace("\\", "")


def used_cells(visitor):
    (table,) = (node.proto.body for node in visitor.app.get("html"))
    return re.findall(r'data-mark="used">(.*?)<', table), table


def test_the_strip_follows_the_reading():
    visitor = Visitor("File")
    visitor.upload("wind.xlsx", (FILES.with_name("files_more") / "day_to_a_column.xlsx").read_bytes())
    assert "2011-01-01 to 2015-12-31 · daily · all 1,826 values used" in strip(visitor)
    visitor.choose("Layout", CHOICES["layout"]["columns"])
    assert "monthly · 60 of about 1,830 values used" in strip(visitor)
    assert used_cells(visitor)[0][:2] == ["2.8", "2.7"]


def test_cells_stay_text_and_examples_have_no_strip():
    visitor = Visitor()
    assert "values used" not in strip(visitor)
    visitor.choose("Source", "File")
    visitor.upload(
        "odd.csv", b"Date,<b>x</b>\n" + b"\n".join(b"%d,%d.5" % (1990 + i, i * i % 7) for i in range(20))
    )
    assert "&lt;b&gt;x&lt;/b&gt;" in used_cells(visitor)[1]
