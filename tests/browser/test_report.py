"""The report that a visitor hands in."""

import docx
from driving import open_tab, settle
from playwright.sync_api import expect


def test_the_word_report_has_the_page_s_figures_and_its_equations(server, page, tmp_path):
    page.goto(f"{server.url}/?data=sunspots&model=ar(1)&test=mddm&draws=99")
    settle(page)
    open_tab(page, "Take it away")
    with page.expect_download() as started:
        page.get_by_role("button", name="Word").click()
    started.value.save_as(path := tmp_path / started.value.suggested_filename)
    document = docx.Document(str(path))

    captions = [one.text for one in document.paragraphs if one.style.name == "Figure Caption"]
    assert len(document.inline_shapes) == len(captions) == 9
    expect(page.get_by_test_id("stPlotlyChart")).to_have_count(len(captions))
    assert captions[0].startswith("Figure 1. The series.")
    assert document.element.xpath("//m:oMathPara")
