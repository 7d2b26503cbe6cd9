"""How a date may be spelled. A shape is a cell's text with every digit turned into 9."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from mdh_core.data.files.grid import calendar_words as calendar
from mdh_core.data.files.grid.number_shapes import FOOTNOTE
from mdh_core.data.vocabulary import unaccented

Span = tuple[int, int]

_CLOCK = re.compile(
    r"""(?:(?P<before>上午|下午|午前|午後|오전|오후)\s*|(?<!9)(?<!^9999:))
    (?P<hour>99?)(?::|h(?=99))(?P<minute>99)(?::(?P<second>99(?:[.,]9+)?))?(?!9)
    \s*(?P<after>[ap]\.?\s?m\b\.?)?""",
    re.I | re.VERBOSE,
)
# Clocks that can be told from other digits only by the date before them.
_BARE_CLOCK = re.compile(
    r"""(?:^9{8}|9999[-./]99[-./]99|99?[-./]99?[-./]9999)(?P<clock>[T\s_]+
    (?P<hour>99)(?:[-.]?(?P<minute>99)(?:[-.]?(?P<second>99)(?P<millisecond>999)?)?|-?(?P<after>[AP]M)))""",
    re.I | re.VERBOSE,
)
_DOTTED_CLOCK = re.compile(
    r"""9[-./]\w+[-./]99+(?P<clock>,?\s+(?:klo?\.?\s)?
    (?P<hour>99?)\.(?P<minute>99)(?:\.(?P<second>99(?:[.,]9+)?))?(?!9)\s*(?P<after>[AP]M)?)""",
    re.I | re.VERBOSE,
)
_RANGE = re.compile(r"(9999-99-99|99[./]99[./]9999)\s*(?:[-–/~]|to)\s*\1")
_ZONE = re.compile(
    r"""\s*(?P<name>Z\b|UTC|GMT|[A-Z]{0,2}[SDEK]T\b|MSK|[A-Z]+/\w+)?
    \s*(?:(?P<sign>[-+])(?P<zone_hour>99):?(?P<zone_minute>99)?(?!9))?(?:\s*\(.*\)|\s*\[.*\]|\s[A-Z]{3,4}$)?""",
    re.I | re.VERBOSE,
)
_FLAG = re.compile(r"(?<=9)\s*[(\[]?[pre][)\]]?$", re.I)  # provisional, revised or estimated
_FOOTNOTE = re.compile(rf"(?<=\S)(?:{FOOTNOTE}|\s*[(\[][a-z]{{1,2}}[)\]]|\s[a-z]\))+$")
_YEAR_SPAN = re.compile(r"(?:FY\s?)?(9999)\s?[-–/]\s?99(99)|FY\s?(9999)[-–/](99)", re.I)
_TOKEN = re.compile(r"9+|[^\W\d_]+")
_PUNCTUATION = re.compile(r"""[\w\s\-–‐‑./,:'’()（）\[\]"=*°º]+""")


@dataclass
class DateShape:
    """The digits that hold each part of a date, the parts given in words, and the digits still in doubt."""

    spans: dict[str, Span] = field(default_factory=dict)
    given: dict[str, int] = field(default_factory=dict)
    unordered: list[Span] = field(default_factory=list)

    @property
    def has_date(self) -> bool:
        return "year" in self.spans or bool(self.unordered)

    @property
    def period(self) -> str:
        """The finest calendar unit that the shape names."""
        parts = {*self.spans, *self.given, *(["day"] if self.unordered else [])}
        return next((p for p in ("day", "week", "month", "suffix", "quarter", "half") if p in parts), "year")


def date_shape(shape: str) -> DateShape | None:
    """Interpret a shape such as '99/99/9999 9:99 PM', '9999-Q9' or '99:99'. None: no date or time."""
    found = DateShape()
    if period := _RANGE.fullmatch(shape):
        shape = period[1]
    if not re.fullmatch(r"9999\s?\(99?\)", shape):  # '1959(2)' is a quarter
        shape = _FOOTNOTE.sub("", shape)
    if years := _YEAR_SPAN.fullmatch(shape):
        return DateShape(
            {"year": years.span(1 if years[1] else 3), "suffix": years.span(2 if years[1] else 4)}
        )
    rest = _take_clock(shape, found)
    rest = rest.replace("[YR9999]", "YR")  # the World Bank's
    rest = _FLAG.sub("", rest)
    if not rest.strip():
        return found
    if not _PUNCTUATION.fullmatch(rest):
        return None
    tokens = list(_TOKEN.finditer(rest))
    runs = [token.span() for token in tokens if token[0][0] == "9"]
    words = [unaccented(token[0]) for token in tokens if token[0][0] != "9"]
    if not 1 <= len(runs) <= 3 or len(words) > 6:
        return None
    return found if _read_period(runs, words, found) or _read_date(runs, words, found) else None


def _take_clock(shape: str, found: DateShape) -> str:
    """Move the time of day into `found`, and blank it out so that the other positions stay."""
    clock = _CLOCK.search(shape) or _DOTTED_CLOCK.search(shape) or _BARE_CLOCK.search(shape)
    if not clock:
        return shape
    zone = _ZONE.match(shape, clock.end())
    assert zone is not None  # every part of the pattern is optional
    for match in (clock, zone):
        found.spans |= {
            part: match.span(part) for part, text in match.groupdict().items() if _is_digits(text)
        }
    if half_day := clock["after"] or clock.groupdict().get("before"):
        found.given["afternoon"] = half_day[0] in "pP" or half_day in ("下午", "午後", "오후")
    if not zone["sign"] and (name := (zone["name"] or "").upper()) in calendar.ZONES:
        found.given["zone_hour"] = calendar.ZONES[name]
    found.given["zone_sign"] = -1 if zone["sign"] == "-" else 1
    start = clock.start("clock" if "clock" in clock.groupdict() else 0)
    return shape[:start] + " " * (zone.end() - start) + shape[zone.end() :]


def _is_digits(text: str | None) -> bool:
    return bool(text and text[0] == "9")


def _width(run: Span) -> int:
    return run[1] - run[0]


def _read_period(runs: list[Span], words: list[str], found: DateShape) -> bool:
    """Years, halves, quarters and weeks: 'X1960', '1959 IV', '2020-W07', '1Q20', '1990M01'."""
    years = [run for run in runs if _width(run) == 4]
    named = [word for word in words if not calendar.YEAR_WORDS.fullmatch(word)]
    if len(runs) == 1 and years and words:
        quarters = [quarter for word in named if (quarter := calendar.quarter_named(word))]
        others = [
            w for w in named if calendar.quarter_named(w) or not calendar.PERIOD_WORDS["quarter"].fullmatch(w)
        ]
        if named and not len(quarters) == len(others) == 1:
            return False
        found.spans["year"] = years[0]
        found.given |= {"quarter": quarters[0]} if quarters else {}
        return True
    if len(runs) != 2:
        return False
    number, year = sorted(runs, key=_width)
    if _width(number) > 2 or _width(year) not in (2, 4) or _width(number) == _width(year):
        return False
    for period, pattern in calendar.PERIOD_WORDS.items():
        if any(map(pattern.fullmatch, named)) and all(
            pattern.fullmatch(w) or calendar.says_nothing(w) for w in named
        ):
            found.spans |= {"year": year, period: number}
            return True
    if years and not words:  # '1959:02' is a month or a quarter, which only the whole column can tell
        found.spans |= {"year": year, "suffix": number}
    return bool(years and not words)


def _read_date(runs: list[Span], words: list[str], found: DateShape) -> bool:
    """Days and months, in digits or with the month's name."""
    if len(runs) == 3 and words and words[0] in calendar.ERAS and _width(runs[0]) <= 2 and runs[0][0] > 0:
        found.given["era"] = calendar.ERAS[words.pop(0)]
    year_first = "era" in found.given or bool({"年", "년"} & set(words))
    months = [month for word in words if (month := calendar.month_named(word))]
    if not all(
        calendar.month_named(w) or calendar.says_nothing(w) or w in ("年", "년", "月份", "m", "d")
        for w in words
    ):
        return False
    if months:
        # 'Jan-Mar 1985' begins in January. Before a full date, an earlier 'mar' is a Tuesday.
        found.given["month"] = months[0] if len(runs) == 1 else months[-1]
    elif len(runs) == 1 and _width(runs[0]) == 8 and found.spans:
        runs = list(pairwise(runs[0][0] + offset for offset in (0, 4, 6, 8)))
    parts = ["year", "day"] if months else ["year", "month", "day"]
    widths = [_width(run) for run in runs]
    if len(runs) == 3 == len(parts) and widths[0] == 3 and widths[1:] == [2, 2]:
        found.given["era"], year_first = 1911, True  # the Republic of China's calendar
    if len(runs) > len(parts) or sorted(widths)[-1] not in ((1, 2, 3, 4) if year_first else (2, 4)):
        return False
    if len(runs) < len(parts):  # 'Jan 2020', '2020年1月'
        found.spans |= dict(zip(parts, runs, strict=False))
        return len(runs) == len(parts) - 1 and bool(months or year_first)
    if sorted(widths)[-2] > 2:
        return False
    if year_first or widths[0] == 4:
        found.spans |= dict(zip(parts, runs, strict=True))
    elif widths[-1] == 4:
        found.spans["year"] = runs[-1]
        if months:
            found.spans["day"] = runs[0]
        else:
            found.unordered = runs[:-1]
    else:
        found.unordered = runs
    return widths[-1] > 1 or "year" in found.spans
