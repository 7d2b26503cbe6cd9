"""The saved analysis: data, settings and results in one JSON file.

Files of every version must open for ever. docs/exports.md defines version 1, and tests/report/saved holds
samples. New kinds and new fields are additions to it. Only a change in a field's meaning needs a new version.
"""

import hashlib
import json
import math
import re
import sys
from dataclasses import asdict, dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from mdh_core.data.files.limits import MAX_COLUMNS
from mdh_core.data.phrases import quoted
from mdh_core.data.prepare import Recipe
from mdh_core.data.source import SAVED_ANALYSIS, Source
from mdh_core.errors import InputError
from mdh_core.studies import checking
from mdh_core.studies.analysis import Analysis
from mdh_core.studies.code import labels_as_values
from mdh_core.studies.kinds import KINDS
from mdh_core.version import __version__

Outcome = TypeVar("Outcome")

FORMAT, VERSION, SUFFIX = SAVED_ANALYSIS, 1, ".mdh.json"
MOST_BYTES, MOST_VALUES = 100_000_000, 4_000_000
_MOST_DATA = 3_500_000  # values, dates included: even long ones fit, with room for the results
_MOST_BRACKETS = 200_000  # an empty list costs 3 bytes in the file and 64 in memory
_MOST_COLUMNS = 2 * MAX_COLUMNS
_ROW_NAMES = ("series", "process", "transform")  # text that says what a row is about
_ADDITIONS = ("transforms", "seasonal_period", "predictors", "predictor_transforms", "files", "markets")
_SPELT = {None: math.nan, "inf": math.inf, "-inf": -math.inf}  # JSON has no numbers for these


@dataclass(frozen=True, eq=False)
class Saved:
    """An analysis as it was saved, and what it gave then."""

    analysis: Analysis[Any]
    conclusion: str
    table: pd.DataFrame
    written_by: str
    has_checksum: bool = True

    def agrees_with(self, table: pd.DataFrame) -> bool:
        """Whether a fresh table has every saved number, to within another computer's rounding, for the same
        series and dates. Other text is our wording, which may have changed, so this does not vouch for it."""
        fresh = pd.DataFrame(_decoded(_encoded(table), "results"))
        renamed = iter([name for name in fresh if name not in self.table])  # headings are wording too
        pairs = [(name, name if name in fresh else next(renamed, None)) for name in self.table]
        facts = [(then, now) for then, now in pairs if now is None or not _is_wording(table[now])]
        return (
            len(fresh) == len(self.table)
            and all(now is not None and _same_cells(self.table[then], fresh[now]) for then, now in facts)
            and any(table[now].dtype.kind == "f" for _, now in facts)
        )

    def doubt_about(self, conclusion: str) -> str | None:
        """What to say of the saved conclusion, given the fresh one."""
        if conclusion == self.conclusion:
            return None
        cause = "an earlier wording"
        if self.written_by != __version__:
            cause = f"the wording of MDH Lab {self.written_by}, which wrote it"
        if not self.has_checksum:
            cause = f"an edit, since the file has no checksum, or {cause}"
        return f"The file's conclusion is not the one computed now. That may be {cause}. Go by the new one."


@dataclass(frozen=True)
class _Data:
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    index: list[Any]
    columns: list[Any]
    markets: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class _Results:
    conclusion: str
    columns: list[Any]


@dataclass(frozen=True)
class _Column:
    name: str
    values: list[Any]


def too_large(analysis: Analysis[Any]) -> str | None:
    """Why the analysis cannot be saved, if it cannot."""
    rows, columns = analysis.used_frame.shape
    if rows * (columns + 1) <= _MOST_DATA:
        return None
    return f"A saved analysis holds up to {_MOST_DATA:,.0f} values. Use fewer rows or columns."


def dump(analysis: Analysis[Outcome], outcome: Outcome) -> str:
    """The text of the file."""
    if reason := too_large(analysis):
        raise InputError(reason)
    findings = analysis.findings(outcome)
    document: dict[str, Any] = {"format": FORMAT, "version": VERSION, "written_by": __version__}
    document |= steps(analysis)
    document["results"] = {"conclusion": findings.conclusion, "columns": _encoded(findings.table)}
    if analysis.has_data:
        frame = analysis.used_frame
        index = labels_as_values(frame.index, frame.index)
        document["source"] = _without_empty(asdict(analysis.source))
        data = _Data(analysis.notes, analysis.warnings, index, _encoded(frame), dict(analysis.markets))
        document["data"] = _without_empty(vars(data))
    document["checksum"] = _checksum(document)
    parts = (f' "{name}": {json.dumps(part, allow_nan=False)}' for name, part in document.items())
    text = "{\n" + ",\n".join(parts) + "\n}\n"
    _check_size(text.encode())  # never write what `load` would refuse
    return text


def steps(analysis: Analysis[Any]) -> dict[str, Any]:
    """What is done to the data, with defaults spelt out."""
    parts = {"kind": analysis.kind, "study": analysis.study}
    if analysis.has_data:
        parts["preparation"] = _without_empty(asdict(analysis.recipe))
    if analysis.settings_used:
        settings = asdict(analysis.settings) | {"options": analysis.settings.all_options}
        settings["predictor_transforms"] = analysis.settings.transforms_of_predictors(analysis.frame)
        parts["settings"] = _without_empty({name: settings[name] for name in analysis.settings_used})
    return json.loads(json.dumps(parts))


def _without_empty(part: dict[str, Any]) -> dict[str, Any]:
    """A file that does not use an addition to the format still opens in a version that lacks it."""
    return {name: value for name, value in part.items() if value or name not in _ADDITIONS}


def load(content: bytes) -> Saved:
    """Read a saved analysis, or refuse it with the cause."""
    document = _parsed(content)
    version = document.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(
            f"This analysis was saved by a newer MDH Lab, in format version {version}. "
            f"This one ({__version__}) reads up to version {VERSION}. Update MDH Lab to open it."
        )
    try:
        if type(version) is not int or version != VERSION:
            raise InputError("It has no valid format version.")
        has_checksum = "checksum" in document
        if has_checksum and document.pop("checksum") != _checksum(document):
            raise InputError("Its contents have changed since it was saved: they do not match its checksum.")
        return replace(_saved(document), has_checksum=has_checksum)
    except InputError as error:
        raise _damaged(str(error)) from None


def _parsed(content: bytes) -> dict[str, Any]:
    _check_size(content)
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        if FORMAT.encode() in content[:200]:
            raise _damaged("It is cut short, or is no longer valid JSON.") from None
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(
            f"This is not a saved analysis. Choose a file that MDH Lab wrote; its name ends in {SUFFIX}."
        )
    return document


def _check_size(content: bytes) -> None:
    brackets = content.count(b"[") + content.count(b"{")
    if len(content) > MOST_BYTES or content.count(b",") > MOST_VALUES or brackets > _MOST_BRACKETS:
        raise InputError(
            f"This is too large for a saved analysis, which holds up to {MOST_BYTES // 10**6} MB and "
            f"{MOST_VALUES:,} values."
        )


def _damaged(cause: str) -> InputError:
    return InputError(f"This saved analysis is damaged. {cause} Ask for another copy, or save it again.")


def _checksum(document: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def _saved(document: dict[str, Any]) -> Saved:
    if document.get("kind") not in tuple(KINDS):
        raise InputError(f"It is of an unknown kind, {quoted(document.get('kind'))}.")
    kind = KINDS[document["kind"]]
    common: dict[str, Any] = {}
    if kind.has_data:
        data = checking.built(_Data, document.get("data"), "data")
        common = {
            "source": checking.built(Source, document.get("source"), "source"),
            "frame": _data(data.index, data.columns),
            "notes": data.notes,
            "warnings": data.warnings,
            "markets": data.markets,
            "recipe": checking.built(Recipe, document.get("preparation"), "preparation"),
        }
    if kind.settings_used:
        common["settings"] = checking.settings_from(document.get("settings"))
    analysis = kind.from_study(document.get("study"), **common)
    if kind.has_data:
        lacking = {*analysis.recipe.columns, *analysis.extra_columns} - set(analysis.frame)
        if analysis.frame.empty or not analysis.recipe.columns or (lacking and not kind.each_column):
            raise InputError("Its data lack the columns that it tests.")
    results = checking.built(_Results, document.get("results"), "results")
    try:
        table = pd.DataFrame(_decoded(results.columns, "results"))
    except OverflowError:
        raise InputError("Its results hold a number that is too large.") from None
    writer = re.fullmatch(r"[\w.+-]{1,30}", str(document.get("written_by")), re.ASCII)
    return Saved(analysis, results.conclusion, table, writer[0] if writer else "(version unknown)")


def _encoded(table: pd.DataFrame) -> list[dict[str, Any]]:
    def value(cell: Any) -> Any:
        if isinstance(cell, float):
            return cell if math.isfinite(cell) else None if math.isnan(cell) else str(cell)
        if isinstance(cell, pd.Timestamp):
            return cell.isoformat().removesuffix("T00:00:00")
        return None if pd.isna(cell) else cell

    return [{"name": str(name), "values": list(map(value, table[name].astype(object)))} for name in table]


def _is_wording(column: pd.Series) -> bool:
    return column.name not in _ROW_NAMES and pd.api.types.infer_dtype(column) == "string"


def _same_cells(then: pd.Series, now: pd.Series) -> bool:
    def same(one: Any, other: Any) -> bool:
        if pd.isna(one) or pd.isna(other):
            return pd.isna(one) and pd.isna(other)
        if isinstance(other, float) and isinstance(one, int | float) and abs(one) <= sys.float_info.max:
            return math.isclose(one, other, rel_tol=1e-5, abs_tol=1e-12)
        return one == other

    return all(map(same, then.tolist(), now.tolist()))


def _decoded(columns: list[Any], what: str) -> dict[str, list[Any]]:
    if len(columns) > _MOST_COLUMNS:
        raise InputError(f"Its {what} have more than {_MOST_COLUMNS:,} columns.")
    table = {one.name: one.values for one in (checking.built(_Column, column, what) for column in columns)}
    if any(set(map(type, cells)) & {list, dict} for cells in table.values()):
        raise InputError(f"A cell of the {what} holds more than one value.")
    if len(table) != len(columns) or len(set(map(len, table.values()))) != 1:
        raise InputError(f"The columns of the {what} are missing, repeated or of unequal length.")
    return table


def _dates(labels: list[str]) -> pd.DatetimeIndex:
    try:
        return pd.to_datetime(labels, format="ISO8601")
    except pd.errors.OutOfBoundsDatetime:  # pandas 2 counts nanoseconds, which reach back only to 1677
        return pd.DatetimeIndex(np.array(labels, "datetime64[us]"))


def _data(labels: list[Any], columns: list[Any]) -> pd.DataFrame:
    table = _decoded(columns, "data")
    try:
        kinds = set(map(type, labels))
        if kinds not in ({int}, {str}):
            raise ValueError
        index = pd.Index(labels, dtype="int64") if int in kinds else _dates(labels)
        if getattr(index, "tz", None) or index.hasnans or not index.is_monotonic_increasing:
            raise ValueError
    except (TypeError, ValueError, OverflowError):
        raise InputError("Its index is not a rising list of dates or row numbers.") from None
    if kinds == {int} and index.is_unique and index[-1] - index[0] == len(index) - 1:
        index = pd.RangeIndex(index[0], index[-1] + 1)
    try:
        numbers = {
            name: np.array([cell if type(cell) in (int, float) else _SPELT[cell] for cell in cells], float)
            for name, cells in table.items()
        }
        return pd.DataFrame(numbers, index=index)
    except (KeyError, ValueError, OverflowError):
        raise InputError("Its data are not numbers, one for each entry of the index.") from None
