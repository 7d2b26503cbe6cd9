"""Invented price bars, and a way to write them in any layout."""

import numpy as np
import pandas as pd

ROWS = 70
MONTHS = {
    "de": "Jan. Feb. März Apr. Mai Juni Juli Aug. Sept. Okt. Nov. Dez.",
    "fr": "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "es": "ene feb mar abr may jun jul ago sep oct nov dic",
    "ru": "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
}


class Number(float):
    """Formats as 'us' (1,234.56), 'de' (1.234,56), 'fr' (1 234,56), 'ch' (1'234.56) or 'c' (1234,56)."""

    def __format__(self, style):
        marks = {"us": ",.", "de": ".,", "fr": "\u202f,", "sp": " ,", "ch": "'.", "c": ("", ",")}.get(style)
        if marks is None:
            return format(float(self), style or ".2f")
        return f"{float(self):,.2f}".translate(dict(zip(b",.", marks, strict=True)))


def calendar(frequency="B", start="2023-11-20", rows=ROWS):
    return pd.date_range(start, periods=rows, freq=frequency, unit="us")


def closes(rows=ROWS, seed=1):
    return np.round(1000 * np.exp(np.cumsum(np.random.default_rng(seed).normal(0, 0.01, rows))), 2)


def fields(dates):
    """For each date, everything that a row template may name."""
    rng = np.random.default_rng(2)
    close = closes(len(dates))
    for i, (date, c) in enumerate(zip(dates, close, strict=True)):
        previous = close[i - 1] if i else c
        o = previous * (1 + rng.normal(0, 0.001))
        prices = {"c": c, "o": o, "h": max(o, c) + 3.1, "l": min(o, c) - 2.9, "p": previous, "x": c * 1.03}
        yield (
            {name: Number(value) for name, value in prices.items()}
            | {f"m_{language}": names.split()[date.month - 1] for language, names in MONTHS.items()}
            | {
                "d": date,
                "iso": f"{date:%Y-%m-%d}",
                "r": Number(100 * (c / previous - 1)),
                "v": int(rng.integers(1e5, 9e6)),
                "i": i,
                "n": i + 1,
                "unix": int(date.timestamp()),
                "serial": (date - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1),
                "roman": ["I", "II", "III", "IV"][date.quarter - 1],
                "roc": date.year - 1911,
                "reiwa": date.year - 2018,
                "next": (date.year + 1) % 100,
                "year": date.year + (date.month - 1) / 12,
            }
        )


def write(head, row, *, dates=None, foot="", newest_first=False):
    lines = [row.format(**values) for values in fields(calendar() if dates is None else dates)]
    return "\n".join(filter(None, [head, *(reversed(lines) if newest_first else lines), foot])) + "\n"


def assert_closes(table, dates=None, column=None):
    series = table.frame[column or table.default_column].dropna()
    dates = calendar() if dates is None else dates
    np.testing.assert_allclose(series, closes(len(dates)), rtol=1e-12)
    assert list(series.index) == list(dates)
