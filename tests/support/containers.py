"""Workbooks and archives made in memory, and one with a sheet for each of two markets."""

import io
import zipfile

import openpyxl
import pandas as pd
from invented_prices import calendar, closes

JAPAN = pd.Series(closes(), calendar()).drop(calendar()[[3, 20]])
SPAIN = pd.Series(closes(seed=4), calendar()).drop(calendar()[[7]])


def saved(save, **options):
    file = io.BytesIO()
    save(file, **options)
    return file.getvalue()


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def rows(series):
    return [
        ["Date", "Open", "Close", "Volume"],
        *([day, 1 + close, close, 9] for day, close in series.items()),
    ]


BOOK = xlsx(Notes=[["Made in", 2024]], Japan=rows(JAPAN), Spain=rows(SPAIN))
