"""LaTeX formulas as MathML, which browsers typeset, and as Word's own equations (OMML)."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring
from xml.sax.saxutils import escape, quoteattr

from latex2mathml.converter import convert

_LARGE_OPERATORS = "∑∏∫∬"
_ENDS_OF_A_TERM = set("=+−<>≤≥,;/")
_PAIRS = {"(": ")", "[": "]", "{": "}", "‖": "‖", "|": "|"}
_ACCENTS = {"^": "\u0302", "~": "\u0303", "¯": "\u0305", "―": "\u0305", "→": "\u20d7", "˙": "\u0307"}


def lines_of(formula: str) -> list[str]:
    """A formula of several lines, one by one."""
    if "{aligned}" not in formula:
        return [formula] if formula else []
    lines = re.sub(r"\\(begin|end)\{aligned\}|&", "", formula).split("\\\\")
    return [line.strip() for line in lines if line.strip()]


def pieces_of(text: str) -> Iterator[tuple[str, bool]]:
    """The stretches of a text with $maths$ in it, and whether each is maths."""
    for at, piece in enumerate(text.split("$")):
        if piece:
            yield piece, at % 2 == 1


def mathml(latex: str, *, displayed: bool = False) -> str:
    plain = re.sub(r"\\[bB]igg?[lr]?(?![a-z])", "", latex)  # both typesetters size brackets themselves
    plain = re.sub(r"(\\[a-z]*frac) ?(\w)(\w)", r"\1{\2}{\3}", plain)
    plain = re.sub(r"\\(mathrm|operatorname)\{", r"\\text{", plain)
    return convert(plain, display="block" if displayed else "inline")


def omml(latex: str, *, displayed: bool = False) -> str:
    """The content of an `m:oMath` element."""
    return _row(list(fromstring(mathml(latex, displayed=displayed))))


def _tag(node: Element) -> str:
    return node.tag.rpartition("}")[2]


def _letters(node: Element) -> str:
    return (node.text or "") if _tag(node) in ("mo", "mi") else ""


def _base(node: Element) -> Element:
    """What carries the node's limits, index or power."""
    return node[0] if _tag(node) in ("msub", "msup", "msubsup", "munder", "mover", "munderover") else node


def _row(nodes: list[Element]) -> str:
    """Word nests what MathML only lists: a sum holds its term, and brackets hold their contents."""
    parts, at = [], 0
    while at < len(nodes):
        node = nodes[at]
        if (close := _closing(nodes, at)) is not None:
            brackets = _bracketed(_letters(node), _PAIRS[_letters(node)], nodes[at + 1 : close])
            parts.append(_node(nodes[close], brackets) if len(nodes[close]) else brackets)
            at = close + 1
        elif _letters(node) == "{" and at + 2 == len(nodes):  # cases, which nothing closes
            return "".join([*parts, _bracketed("{", "", nodes[-1:])])
        elif (sign := _letters(_base(node))) and sign in _LARGE_OPERATORS:
            end = _end_of_term(nodes, at + 1)
            parts.append(_sum(node, sign, _row(nodes[at + 1 : end])))
            at = end
        else:
            parts.append(_node(node))
            at += 1
    return "".join(parts)


def _closing(nodes: list[Element], start: int) -> int | None:
    """Where the bracket at `start` closes. The closing one may carry a power."""
    opening, depth = _letters(nodes[start]), 0
    if opening not in _PAIRS:
        return None
    for at, node in enumerate(nodes[start + 1 :], start + 1):
        letters = _letters(_base(node))
        if letters == _PAIRS[opening] and not depth:
            return at
        if letters in _PAIRS and _PAIRS[letters] != letters:
            depth += 1
        elif letters in ")]}" and letters:
            depth -= 1
    return None


def _end_of_term(nodes: list[Element], at: int) -> int:
    while at < len(nodes) and _letters(nodes[at]) not in _ENDS_OF_A_TERM:
        at = (_closing(nodes, at) or at) + 1
    return at


def _bracketed(opening: str, closing: str, nodes: list[Element]) -> str:
    ends = f"<m:begChr m:val={quoteattr(opening)}/><m:endChr m:val={quoteattr(closing)}/>"
    return _part("d", _part("dPr", ends), _part("e", _row(nodes)))


def _sum(node: Element, sign: str, term: str) -> str:
    limits = [_node(limit) for limit in node[1:]]
    if _tag(node) in ("msup", "mover"):
        limits.insert(0, "")
    below, above = [*limits, "", ""][:2]
    hidden = "".join(
        f'<m:{name}Hide m:val="1"/>' for name, limit in (("sub", below), ("sup", above)) if not limit
    )
    about = _part("naryPr", f'<m:chr m:val="{sign}"/>', hidden)
    return _part("nary", about, _part("sub", below), _part("sup", above), _part("e", term))


def _node(node: Element, base: str | None = None) -> str:
    """`base` stands in for the first child."""
    tag = _tag(node)
    if tag in ("mi", "mn", "mo", "mtext"):
        text = (node.text or "").replace("~", "\N{TILDE OPERATOR}")  # LibreOffice takes ~ for a space
        upright = (
            tag == "mtext"
            or text == "#"
            or node.get("mathvariant") == "normal"
            or (tag != "mn" and len(text) > 1)
        )
        return _run(text, upright=upright)
    if tag == "mspace":
        is_wide = float(re.sub("[^0-9.]", "", node.get("width", "")) or 0) >= 1
        return _run("\N{EM SPACE}", upright=True) if is_wide else ""
    if tag == "mover" and _letters(node[1]) in _ACCENTS:
        accent = _part("accPr", f'<m:chr m:val="{_ACCENTS[_letters(node[1])]}"/>')
        return _part("acc", accent, _part("e", _node(node[0])))
    if tag == "msqrt":
        return _part(
            "rad", _part("radPr", '<m:degHide m:val="1"/>'), _part("deg"), _part("e", _row(list(node)))
        )
    if tag == "mtable":
        return _part("m", *(_part("mr", *(_part("e", _row(list(cell))) for cell in row)) for row in node))
    if tag not in _FORMS:
        return _row(list(node))
    name, *slots = _FORMS[tag]
    children = [base or _node(node[0]), *map(_node, node[1:])]
    return _part(name, *(_part(slot, child) for slot, child in zip(slots, children, strict=True)))


_FORMS = {
    "mfrac": ("f", "num", "den"),
    "msub": ("sSub", "e", "sub"),
    "msup": ("sSup", "e", "sup"),
    "msubsup": ("sSubSup", "e", "sub", "sup"),
    "munder": ("limLow", "e", "lim"),
    "mover": ("limUpp", "e", "lim"),
}


def _run(text: str, *, upright: bool = False) -> str:
    look = _part("rPr", "<m:nor/>") if upright else ""
    font = "" if upright else '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
    return _part("r", look, font, f'<m:t xml:space="preserve">{escape(text)}</m:t>')


def _part(name: str, *content: str) -> str:
    return f"<m:{name}>{''.join(content)}</m:{name}>"
