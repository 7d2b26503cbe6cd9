"""Tables in JSON, or in JSON lines."""

import json
import re
from typing import Any

from mdh_core.data.files import limits
from mdh_core.data.files.containers.blocks import as_sheets
from mdh_core.data.files.containers.isolation import damaged
from mdh_core.data.files.containers.nested import find_blocks
from mdh_core.data.files.containers.sheets import Sheet
from mdh_core.data.files.grid.cells import Kind
from mdh_core.data.files.grid.number_shapes import EXACT_POINT
from mdh_core.data.phrases import quoted
from mdh_core.data.source import SAVED_ANALYSIS
from mdh_core.errors import InputError

_SURELY = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{\]])')
_PERHAPS = re.compile(r'\s*\[\s*[-\d"nN]')  # or text such as '[1] 0.5', as R prints it
_LIST = re.compile(r"\s*\[[^\],]+,")
_GAP = re.compile(r"[\s,\x1e]*")
_DECODER = json.JSONDecoder(
    parse_float=lambda number: number.replace(".", EXACT_POINT),
    parse_int=str,
    parse_constant=str,
    strict=False,
)


def read_json(text: str) -> list[Sheet] | None:
    """None if the text is not JSON."""
    if not (_SURELY.match(text) or _PERHAPS.match(text)):
        return None
    if _SURELY.match(text) or _LIST.match(text):
        containers, values = text.count("{") + text.count("["), text.count(",")
        limits.check_records(containers)
        limits.check_parsed(values)
        limits.check_size(values if containers == 1 else 0, 0, raw=True)
    try:
        document = _parsed(text)
        _refuse_other_kinds(document)
        blocks = [block for block in find_blocks(document) if len(block)]
    except (json.JSONDecodeError, RecursionError):
        if _SURELY.match(text) or (_LIST.match(text) and text.count("[") > text.count("]")):
            raise damaged("JSON file") from None
        return None
    if blocks := [block for block in blocks if (block.top().kinds == Kind.NUMBER).any()]:
        return as_sheets(blocks)
    raise InputError(
        "This JSON holds no table of numbers; a site may have sent an error in place of the data. "
        f"It begins {quoted(text[:200])}."
    )


def _parsed(text: str) -> Any:
    """One value, or a list of the values that follow each other."""
    values, position = [], 0
    while (position := _GAP.match(text, position).end()) < len(text):  # type: ignore[union-attr]
        value, position = _DECODER.raw_decode(text, position)
        values.append(value)
        limits.check_size(len(values), 0, raw=True)
    if len(values) > 1 and not all(isinstance(value, type(values[0])) for value in values):
        raise json.JSONDecodeError("Extra data", text, 0)
    return values[0] if len(values) == 1 else values


def _refuse_other_kinds(document: Any) -> None:
    if not isinstance(document, dict):
        return
    if document.get("format") == SAVED_ANALYSIS:
        raise InputError(
            "This is a saved analysis, not a data file. Open it with 'Open a saved analysis' in the sidebar, "
            "or with 'mdh rerun' in a terminal."
        )
    # These keep all series in one list and their dates elsewhere, so the list would pass for one series.
    for part in (document, document.get("dataset"), document.get("data")):
        if isinstance(part, dict) and ("dataSets" in part or {"dimension", "value"} <= part.keys()):
            raise InputError("This is a JSON-stat or SDMX cube, not a table. Download the data as CSV.")
