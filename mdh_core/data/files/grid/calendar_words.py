"""Months, weekdays and the other words that turn up inside dates."""

import re
from functools import lru_cache

from mdh_core.data.vocabulary import unaccented

_MONTHS = """
january janvier januar jänner enero janeiro gennaio januari styczeń stycznia январь января ocak leden ledna
tammikuuta;
february février februar febrero fevereiro febbraio februari luty lutego февраль февраля şubat únor února
helmikuuta;
march mars märz maerz mrz marzo março maart mrt maret marts marzec marca март марта mart březen března
maaliskuuta;
april avril abril aprile kwiecień kwietnia апрель апреля nisan duben dubna huhtikuuta;
may mai mayo maio maggio mei maj maja май мая mayıs květen května toukokuuta;
june juin juni junio junho giugno czerwiec czerwca июнь июня haziran červen června kesäkuuta;
july juillet juli julio julho luglio lipiec lipca июль июля temmuz červenec července heinäkuuta;
august août agosto augustus augusti agustus agt sierpień sierpnia август августа ağustos srpen srpna elokuuta;
september septembre septiembre setiembre setembro settembre wrzesień września сентябрь сентября eylül září
syyskuuta;
october octobre oktober octubre outubro ottobre październik października октябрь октября ekim říjen října
lokakuuta;
november novembre noviembre novembro listopad listopada ноябрь ноября kasım listopadu marraskuuta;
december décembre dezember diciembre dezembro dicembre desember grudzień grudnia декабрь декабря aralık
prosinec prosince joulukuuta
"""
_MONTH_OF = {
    name: month for month, names in enumerate(unaccented(_MONTHS).split(";"), 1) for name in names.split()
}
_WEEKDAYS = unaccented("""
monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag freitag samstag
sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miércoles jueves viernes sábado
domingo segunda terça quarta quinta sexta lunedì martedì mercoledì giovedì venerdì sabato domenica maandag
dinsdag woensdag donderdag vrijdag zaterdag zondag понедельник вторник среда четверг пятница суббота
воскресенье
""").split()
_FILLER = re.compile(
    r"st|nd|rd|th|er|o|of|de|del|at|um|a|t|г|года|r|feira|uhr|[日일号時时分秒시분초]|[月火水木金土日](曜日?)?"
    r"|[월화수목금토일](요일)?|(星期|周|週)."
)

# The year before each Japanese era began.
ERAS = {"s": 1925, "昭和": 1925, "h": 1988, "平成": 1988, "r": 2018, "令和": 2018}
ROMAN_QUARTERS = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_QUARTER = r"q|qtr|quarter|quartal|t|tr|trim\w*|k|kv|кв\w*|年?第?季度?|四半期|분기"
PERIOD_WORDS = {
    "quarter": re.compile(_QUARTER),
    "half": re.compile(r"[hs]|sem\w*"),
    "week": re.compile(r"w|wk|week|kw"),
    "month": re.compile(r"mm?"),
}
# Hours ahead of UTC. CST and IST stand for several zones.
ZONES = {
    **dict.fromkeys(["Z", "UTC", "GMT", "WET"], 0),
    **{"BST": 1, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "MSK": 3},
    **{"EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7},
    **{"HKT": 8, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13},
}
YEAR_WORDS = re.compile(r"x|y|yr|fy|cy|year|年度?|년")


@lru_cache(maxsize=4096)
def month_named(word: str) -> int | None:
    """The month that a lower-case, unaccented word names or abbreviates."""
    if word in _MONTH_OF:
        return _MONTH_OF[word]
    months = {month for name, month in _MONTH_OF.items() if name.startswith(word)}
    if word == "mar":  # also begins the Finnish for November
        return 3
    return months.pop() if len(word) >= 3 and len(months) == 1 else None


def quarter_named(text: str) -> int | None:
    """The quarter in a folded text such as 'q1', '2 trim', 'iii' or 'qiv'."""
    number = re.fullmatch(
        rf"(?:(?:{_QUARTER}) ?)?([1-4]|i{{1,3}}|iv)(?:st|nd|rd|th)?(?: ?(?:{_QUARTER}))?", text
    )
    if number is None or text.isdigit():
        return None
    return ROMAN_QUARTERS.get(number[1]) or int(number[1])


def weekday_named(word: str) -> int | None:
    """From 0 for Monday, in the languages that head `_WEEKDAYS` with all seven."""
    days = {at % 7 for at, name in enumerate(_WEEKDAYS[:28]) if len(word) > 1 and name.startswith(word)}
    return days.pop() if len(days) == 1 else None


def says_nothing(word: str) -> bool:
    """A weekday, an ordinal ending or a joining word."""
    return bool(_FILLER.fullmatch(word)) or (len(word) > 1 and any(d.startswith(word) for d in _WEEKDAYS))
