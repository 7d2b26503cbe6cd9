"""Dates that look like numbers: 20210601, 199501, 1971.083, Unix time and spreadsheet serials."""

import re
from collections.abc import Iterator

import numpy as np

from mdh_core.data import vocabulary as words
from mdh_core.data.files.dating.date_parts import NO_DATE, assemble, turns_in, unevenness_of

Reading = tuple[str, np.ndarray]

_LAYOUTS = {
    "YYYYMMDD": {"year": 4, "month": 2, "day": 2},
    "YYYYMM": {"year": 4, "month": 2},
    "YYYYMMDDhhmmss": {"year": 4, "month": 2, "day": 2, "hour": 2, "minute": 2, "second": 2},
    "YYYYMMDDhhmm": {"year": 4, "month": 2, "day": 2, "hour": 2, "minute": 2},
    "YYYYMMDDhh": {"year": 4, "month": 2, "day": 2, "hour": 2},
    "YYYYWW": {"year": 4, "week": 2},
    "YYYYDDD": {"year": 4, "yearday": 3},
    "YYYYQ": {"year": 4, "quarter": 1},
    "YYMMDD": {"year": 2, "month": 2, "day": 2},
    "DDMMYYYY": {"day": 2, "month": 2, "year": 4},
    "MMDDYYYY": {"month": 2, "day": 2, "year": 4},
    "DDMMYY": {"day": 2, "month": 2, "year": 2},
    "MMDDYY": {"month": 2, "day": 2, "year": 2},
}
_SHORT_YEAR_LAST = ("DDMMYY", "MMDDYY")
_YEAR_AND_COUNT = ("YYYYWW", "YYYYDDD", "YYYYQ")
_UNNAMED_LAYOUTS = [name for name in _LAYOUTS if name not in _SHORT_YEAR_LAST + _YEAR_AND_COUNT]
_UNIX_UNITS = {"seconds": 1, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
_FIRST_YEAR, _LAST_YEAR = 1500, 2200
_MEASURED = (words.CLOSE, words.PRICE, words.RETURN, words.VOLUME, words.IDENTIFIER, words.SIDE_PRICE)
_CALENDAR_STEPS = np.array([7, 30.4, 91.3, 182.6, 365.25, 1826])  # in days
_FINE_YEARS = "fractions of years"
_DAY = 86_400e6  # in microseconds


def numeric_dates(values: np.ndarray, heading: str, order: str | None = None) -> Reading | None:
    """How the numbers spell dates, and the dates; or None if they are just numbers.

    Under a heading such as 'date' they must make valid dates, and be in sequence or evenly spaced. Under any
    other they must be both, which prices and volumes are not.
    """
    heading = words.fold(heading)
    heading_says_date = bool(words.DATE.search(heading))
    known = np.isfinite(values)
    if known.sum() < 2 or (not heading_says_date and any(kind.search(heading) for kind in _MEASURED)):
        return None
    in_sequence = _in_sequence(values[known])
    if not (heading_says_date or in_sequence):
        return None
    found: dict[tuple[bool, int, bool, int], Reading] = {}
    for spelling, dates in _readings(values[known], heading if heading_says_date else ""):
        valid = dates[~np.isnat(dates)]
        if len(valid) < 0.75 * len(dates):
            continue
        is_evident = heading_says_date and (in_sequence or "YYYY" in spelling or "Unix" in spelling)
        is_evident |= in_sequence and spelling == _FINE_YEARS
        if is_evident or (spaced_like_a_calendar(valid) and (in_sequence or "decimal" not in spelling)):
            unwanted = order is not None and spelling[0].lower() != order[0]
            flaws = turns_in(valid) + len(dates) - len(valid)
            # Day numbers such as 41730 and 41731 also spell 17 April of one year after another.
            flaws += spelling in _SHORT_YEAR_LAST and len(np.unique(valid.astype("M8[Y]"))) > len(valid) / 2
            found[unwanted, flaws, unevenness_of(valid) > 2, len(found)] = spelling, dates
    if not found:
        return None
    spelling, dates = found[min(found)]
    every_row = np.full(len(values), NO_DATE)
    every_row[known] = dates
    return spelling, every_row


def is_calendar(values: np.ndarray) -> bool:
    """Whether numbers are dates beyond doubt, whatever their heading says."""
    values = values[np.isfinite(values)][:5000]
    if len(values) < 8 or not (reading := numeric_dates(values, "") or _rarely_packed(values)):
        return False
    spelling, dates = reading
    steps = np.abs(np.diff(np.unique(values)))
    if np.isnat(dates).mean() > 0.1 or len(steps) < 5:
        return False
    if "YY" in spelling:  # a count would run on into the thirteenth month
        return spelling != "YYMMDD" or len(steps) > 20
    if "years" in spelling:
        return spelling != "years" or bool((steps == 1).all() and 1700 <= values.min() < values.max() <= 2100)
    in_months = np.median(np.diff(np.unique(dates)).astype(np.int64)) > 27 * _DAY
    return bool(in_months or (np.mean(steps == np.median(steps)) > 0.6 and steps.max() > 1))


def _rarely_packed(values: np.ndarray) -> Reading | None:
    """A year with a week, a day or a quarter, which only a turn of the year tells from other numbers."""
    if (values % 1).any() or not _in_sequence(values) or not (reading := numeric_dates(values, "date")):
        return None
    spelling, dates = reading
    if spelling not in _YEAR_AND_COUNT or np.isnat(dates).any():
        return None
    return reading if len(np.unique(dates.astype("M8[Y]"))) > 1 and spaced_like_a_calendar(dates) else None


def is_key(values: np.ndarray) -> bool:
    """Whether numbers with no heading count the rows or date them."""
    if len(values) < 3 or not np.isfinite(values).all():
        return False
    steps = np.diff(values)
    return bool(max(np.mean(steps == 1), np.mean(steps == -1)) >= 0.8 or numeric_dates(values, ""))


def _in_sequence(values: np.ndarray) -> bool:
    steps = np.diff(values)
    moves = steps[steps != 0]
    if len(moves) > 1 and max(np.mean(moves > 0), np.mean(moves < 0)) >= 0.9:
        return True
    # Shuffled rows still give themselves away: nothing else always ends like a month or a day.
    ending, start = values % 100, values // 10 ** np.floor(np.log10(np.abs(values) + 1) - 3)
    is_packed = (values > 1e5) & (start >= 1800) & (start <= 2100) & (ending >= 1) & (ending <= 31)
    return len(values) > 20 and bool(is_packed.all()) and not (values % 1).any()


def spaced_like_a_calendar(dates: np.ndarray) -> bool:
    """Whether one step (a minute, a day, a month) recurs, as it does not in a steadily growing total."""
    dates = np.unique(dates)
    steps = np.diff(dates).astype(np.int64)
    if len(steps) < 2:
        return False
    usual = np.quantile(steps, 0.5, method="lower")
    if np.mean(np.abs(steps / usual - 1) < 0.11) < 0.6:
        return False
    if usual <= 1.01 * _DAY:
        return True
    # A total that grows by about a month's worth a row drifts through the days and the hours.
    at_one_hour = np.mean(np.abs((steps / _DAY + 0.5) % 1 - 0.5) < 0.05) > 0.8
    day = (dates - dates.astype("M8[M]")) / np.timedelta64(1, "D")
    on_one_day = np.mean(steps == usual) > 0.8 or abs(np.exp(2j * np.pi * day / 30.4).mean()) > 0.9
    return bool(at_one_hour and on_one_day and (np.abs(usual / _DAY / _CALENDAR_STEPS - 1) < 0.1).any())


def _readings(values: np.ndarray, heading: str) -> Iterator[Reading]:
    """Every way to read the numbers that their size allows. `heading` is empty unless it speaks of dates."""
    low, high = np.quantile(values, [0.2, 0.8])
    whole = bool(np.mean(values == np.round(values)) > 0.99)
    if whole and words.DATE_PARTS["year"].fullmatch(heading) and values.min() > 1 and values.max() < 100:
        yield "two-digit years", assemble({"year": values})
    if values.min() >= (1000 if heading else _FIRST_YEAR) and values.max() <= (
        2999 if heading else _LAST_YEAR
    ):
        yield from _years(values, whole, bool(heading))
    if whole:
        yield from _packed(values, bool(heading))
    elif low >= 1 and high < 13 and np.allclose(values * 1e4, np.round(values * 1e4), rtol=0, atol=1e-6):
        year = np.round(values % 1 * 1e4)
        if year.min() >= _FIRST_YEAR and year.max() <= _LAST_YEAR:
            yield "MM.YYYY", assemble({"year": year, "month": np.floor(values)})
    for unit, per_second in _UNIX_UNITS.items():
        if (1e8 if heading else 6e8) <= high / per_second < 4.2e9 and (heading or whole):
            sane = np.abs(values / per_second) < 5e9
            stamps = np.round(np.where(sane, values, 0) * (1e6 / per_second)).astype("M8[us]")
            yield f"Unix time in {unit} (UTC)", np.where(sane, stamps, NO_DATE)
    yield from _serials(values, heading)


def _years(values: np.ndarray, whole: bool, named: bool) -> Iterator[Reading]:
    year = np.floor(values + 1e-6)
    fraction = np.maximum(values - year, 0)
    hundredths = np.round(fraction * 100, 4)
    endings = set(np.unique(hundredths))
    if whole or endings == {50}:  # 1700.5 is the middle of a year
        yield "years", assemble({"year": year})
    elif endings <= {10, 20, 30, 40} or (endings == {1, 2, 3, 4} and np.ptp(year)):
        quarter = hundredths if 1 in endings else hundredths / 10
        yield "years and quarters", assemble({"year": year, "quarter": quarter})
    elif endings <= set(range(1, 13)):
        yield "years and months (1871.1 is October)", assemble({"year": year, "month": hundredths})
    elif len(endings) > 1 and np.median(np.diff(np.unique(values))) > 0.07:
        # 1971.083 falls a hair short of February, and 1971.042 is the middle of January.
        months = np.floor(12 * values + 0.25)
        if named or _in_phase(12 * values):
            yield "decimal years", assemble({"year": months // 12, "month": months % 12 + 1})
    elif named or _steps_evenly(values):
        start, stop = assemble({"year": year}), assemble({"year": year + 1})
        days = fraction * ((stop - start) / np.timedelta64(1, "D"))
        if np.median(np.diff(np.unique(values))) > 0.0019 and _in_phase(days, 0.6):
            # 1903.001 is noon of the first day, and 1903.005 falls short of the third.
            noon = np.cos(2 * np.pi * days).mean() < 0
            days = np.floor(days) if noon else np.round(days)
        yield _FINE_YEARS, start + np.round(days * _DAY).astype("m8[us]")


def _in_phase(periods: np.ndarray, least: float = 0.85) -> bool:
    """Whether the values all fall at about the same point of their period."""
    return bool(abs(np.exp(2j * np.pi * periods).mean()) > least)


def _steps_evenly(years: np.ndarray) -> bool:
    """Whether the steps are equal but for rounding to three decimals or more, and for days off."""
    steps = np.abs(np.diff(years))
    steps = steps[steps > 0]
    if len(steps) < 9:
        return bool(len(steps) > 1 and np.ptp(steps) < 0.1 * steps.max() and steps.max() < 0.07)
    usual = np.median(steps)
    digits = next((n for n in range(3, 8) if np.allclose(years, years.round(n), rtol=0, atol=1e-9)), 8)
    slack = max(1.01 * 10.0**-digits, 0.05 * usual)
    return bool(usual < 0.07 and np.mean(np.abs(steps - usual) <= slack) >= 0.7)


def _packed(values: np.ndarray, named: bool) -> Iterator[Reading]:
    middle = np.median(values)
    for spelling in _LAYOUTS if named else _UNNAMED_LAYOUTS:
        widths, rest, parts = _LAYOUTS[spelling], values, {}
        # A number drops its leading zeros: two at most, or three in a date of the year 2000.
        if not 10 ** (len(spelling) - (4 if spelling == "YYMMDD" else 2)) <= middle < 10 ** len(spelling):
            continue
        for part, width in reversed(widths.items()):
            rest, parts[part] = np.divmod(rest, 10**width)
        plausible = (widths["year"] == 2) | ((parts["year"] >= _FIRST_YEAR) & (parts["year"] <= _LAST_YEAR))
        parts["year"] = np.where((rest == 0) & plausible, parts["year"], np.nan)
        if spelling == "YYYYMM" and np.ptp(values) > 100 and set(np.unique(parts["month"])) == {1, 2, 3, 4}:
            spelling, parts["quarter"] = "YYYYQQ", parts.pop("month")
        yield spelling, assemble(parts)


def _serials(values: np.ndarray, heading: str) -> Iterator[Reading]:
    """Days counted from an origin. Under 'time' or 'day' they may as well be seconds or a counter."""
    if values.min() > 657_000 and values.max() < 770_000:
        program, unix_epoch, recent = "MATLAB", 719_529, True
    elif values.min() > 3_000 and values.max() < 73_000:
        program, unix_epoch, recent = "spreadsheet", 25_569, values.min() > 15_000 and values.max() < 55_000
    else:
        return
    says_date = bool(heading) and not re.fullmatch(r"t|time|day|tag|period|week|zeit", heading)
    if says_date or (recent and heading not in ("t", "time")):
        seconds = np.round((values - unix_epoch) * 86_400)
        yield f"{program} day numbers", seconds.astype("M8[s]").astype("M8[us]")
