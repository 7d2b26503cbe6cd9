"""How a number may be spelled. A shape is a cell's text with every digit turned into 9."""

import re
from dataclasses import dataclass

# A decimal mark that is never a thousands mark. Numbers from typed formats are written with it.
EXACT_POINT = "\u066b"
GROUPING = " '’\u00a0\u202f\u2009\u066c"
FOOTNOTE = r"\s*[(\[]99?(?:,\s?9)*[)\]]|\s9\)|\s*[†‡#⁰¹²³⁴-⁹⁽][†‡⁰¹²³⁴-⁹⁾)]*"

_CURRENCY = (
    r"(?i:[A-Z]{0,3}\$|[€£¥￥₹₩₽₺₪₫฿₴₦₱¢円元원]|zł|Kč|kr\.?|Ft|Fr\.|Rs\.?|Rp\.?|TL|руб\.?|р\.|GB[Ppx]|"
    r"USD|EUR|JPY|CHF|CAD|AUD|NZD|CNY|RMB|HKD|SGD|INR|KRW|BRL|MXN|RUB|TRY|ZAR|SEK|NOK|DKK|PLN|CZK|HUF|USDT|"
    r"IDR|MYR|THB|PHP|VND|TWD|PKR|NGN|EGP|ILS|SAR|AED|ARS|CLP|COP|RON|UAH|pts\.?|points|Pkt\.?|Punkte|bps)"
)
_POWERS = {
    **dict.fromkeys(["k", "K", "Tsd.", "тыс.", "千"], 3),
    **dict.fromkeys(["万", "萬", "만"], 4),
    **dict.fromkeys(["M", "Mio.", "Mio", "mn", "млн"], 6),
    **dict.fromkeys(["亿", "億", "억"], 8),
    **dict.fromkeys(["B", "bn", "Md", "Mrd.", "Mrd", "млрд"], 9),
    "T": 12,
}
_NUMBER = re.compile(
    rf"""(?:="|')?(?P<open>\()?\s*(?P<sign>[-+−–‐‑－])?\s*(?:{_CURRENCY}|%)?\s*(?P<inner>[-+−–(])?\s*
    (?P<digits>[.,{EXACT_POINT}]?9(?:[9.,{EXACT_POINT}{GROUPING}]*9)?(?:\.(?!9))?(?:[eEdD][-+]?9{{1,3}})?)
    (?:\s*(?P<power>{"|".join(map(re.escape, _POWERS))})|(?P<tight>[mb]))?
    \s*(?:{_CURRENCY}|[%％])?\s*(?P<close>[-)])?
    (?:\s*{_CURRENCY}|%)?(?:\s*\*+|p|\s[bcdefinprsuvz]{{1,3}}|\s?[(\[][A-Za-z][)\]])?["']?""",
    re.VERBOSE,
)
_MARKED = re.compile(f"(?<=9)(?:{FOOTNOTE})+$")
_TRUE = ["true", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "prawda", "истина"]
_FALSE = ["false", "falsch", "faux", "falso", "onwaar", "fałsz", "ложь"]
TRUTHS = dict.fromkeys(_TRUE, 1.0) | dict.fromkeys(_FALSE, 0.0)  # as spreadsheets write them
_INFINITY = re.compile(r"[-+]?(inf|infinity|∞)", re.I)
_MISSING = re.compile(
    r"""[-–—_.…:?*/=×#\s]+|[-+]?nan|n\.?\s?[/.]?[adcvr]\.?|null|none|nil|nat|<na>|\\n|missing|s/d|k\.a\.|н/д
    |\#[^\W\d].*[!?]|\#n/?[avd]\b.*|\#н/д|\.[a-z]|:\s[a-z]+|\(n/?a\)|not\savailable|no\sdata|@na""",
    re.I | re.VERBOSE,
)


@dataclass(frozen=True)
class NumberShape:
    """Where the digits lie, and which of "." and "," could be the decimal mark."""

    start: int
    stop: int
    negative: bool
    power: int
    decimals: str


def is_missing(shape: str) -> bool:
    return bool(_MISSING.fullmatch(shape))


def is_infinite(shape: str) -> bool:
    return bool(_INFINITY.fullmatch(shape))


def number_shape(shape: str) -> NumberShape | None:
    """Interpret a shape such as '($9,999.99)' or '9,99M', or None if it is no number."""
    match = _NUMBER.fullmatch(_MARKED.sub("", shape))
    if not match:
        return None
    signs = (match["open"] or "") + (match["sign"] or "") + (match["inner"] or "")
    if ("(" in signs) != (match["close"] == ")"):
        return None
    mantissa = re.split("[eEdD]", match["digits"])[0]
    decimals = "".join(mark for mark, other in (".,", ",.") if _well_formed(mantissa, mark, other))
    negative = bool(signs.strip("+") or match["close"])
    power = _POWERS.get(match["power"] or (match["tight"] or "").upper(), 0)
    return NumberShape(*match.span("digits"), negative, power, decimals) if decimals else None


def _well_formed(mantissa: str, decimal: str, thousands: str) -> bool:
    group = f"[{thousands}{GROUPING}]"
    whole = rf"9*|9{{1,3}}(?:{group}999)+|99?(?:,99)+,999"  # the last is India's lakh and crore
    if decimal == ",":
        whole = whole.rpartition("|")[0]
    return bool(re.fullmatch(rf"(?:{whole})(?:[{decimal}{EXACT_POINT}]9*)?", mantissa))
