"""From a table to the series that is tested, with a note on every step."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from mdh_core.data import cautions
from mdh_core.data.content import (
    CONTENTS,
    RETURNS,
    guess_content,
    is_surely_a_price,
    said_to_hold,
    usual_transform,
)
from mdh_core.data.phrases import count, listing, quoted, when
from mdh_core.data.sampling import SAMPLINGS, sample, sampling_note
from mdh_core.data.table import LeftOut, Table, digest_of
from mdh_core.data.transforms import check_period, period_of, transform, transform_named
from mdh_core.errors import InputError


@dataclass(frozen=True)
class Recipe:
    """How to make the tested series from a table.

    A recipe is plain data: `Recipe(**json.loads(json.dumps(asdict(recipe))))` gives it back.

    Attributes
    ----------
    columns : tuple of str
        The columns to test.
    transform : str
        One of the kinds of `transform`.
    start, end : str or int, optional
        The first and last dates of the *tested* series, both included: ISO text, or index labels if there
        are no dates.
    sampling : {"none", "daily", "weekly", "monthly"}
        One row for each period. A level keeps its last value, and returns are combined.
    content : {"prices", "level", "returns", "percent_returns", "log_returns"}, optional
        What the columns hold, which decides how they are sampled and what is warned of. None guesses.
    transforms : pairs of str, or a dict
        Columns with transforms of their own, for a screen. `for_column(name)` is the recipe for one of them.
    seasonal_period : int, optional
        The length of a cycle, for a seasonal transform. None takes it from the dates.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> recipe = mdh.Recipe(("Adj Close",), "log_return", start="2010", sampling="monthly")
    >>> len(mdh.prepare(mdh.load_example("sp500").frame, recipe).frame)
    108
    """

    columns: tuple[str, ...]
    transform: str = "none"
    start: str | int | None = None
    end: str | int | None = None
    sampling: str = "none"
    content: str | None = None
    transforms: tuple[tuple[str, str], ...] = ()
    seasonal_period: int | None = None

    def __post_init__(self) -> None:
        columns = (self.columns,) if isinstance(self.columns, str) else tuple(dict.fromkeys(self.columns))
        object.__setattr__(self, "columns", columns)
        transform_named(self.transform)
        self._settle_transforms()
        check_period(self.seasonal_period)
        if self.sampling not in tuple(SAMPLINGS):
            raise InputError(f"Unknown sampling {quoted(self.sampling)}. Choose from {listing(SAMPLINGS)}.")
        if self.content not in (None, *CONTENTS):
            raise InputError(f"Unknown content {quoted(self.content)}. Choose from {listing(CONTENTS)}.")

    def _settle_transforms(self) -> None:
        """Keep only the exceptions among its own columns, so that equal steps make equal recipes."""
        try:
            given = dict(self.transforms)
        except (TypeError, ValueError):
            raise InputError("`transforms` must pair columns with transforms, as a dict does.") from None
        for kind in given.values():
            transform_named(kind)
        kinds = {name: given.get(name, self.transform) for name in self.columns}
        if len(set(kinds.values())) == 1:
            object.__setattr__(self, "transform", kinds[self.columns[0]])
        own = tuple((name, kind) for name, kind in kinds.items() if kind != self.transform)
        object.__setattr__(self, "transforms", own)

    @classmethod
    def of_each(cls, transforms: Mapping[str, str]) -> "Recipe":
        """The recipe for these columns, each with its own transform."""
        commonest = Counter(transforms.values()).most_common(1)[0][0]
        return cls(tuple(transforms), commonest, transforms=tuple(transforms.items()))

    @property
    def transform_of(self) -> dict[str, str]:
        """The transform of every column."""
        return dict.fromkeys(self.columns, self.transform) | dict(self.transforms)

    def for_column(self, name: str) -> "Recipe":
        """The same steps for one of the columns."""
        return replace(self, columns=(name,))

    def for_predictor(self, name: str, kind: str) -> "Recipe":
        """The same dates and sampling for another column, with a transform of its own."""
        return replace(self, columns=(name,), transform=kind, transforms=(), content=None)


@dataclass(frozen=True, eq=False)
class Prepared:
    """What `prepare` returns: the series to test, what was done to it, and what to beware of.

    Attributes
    ----------
    frame : DataFrame
        The tested columns, aligned and with no missing value.
    recipe : Recipe
        How they were made.
    notes : tuple of str
        Each step in words, with the rows that it cost.
    warnings : tuple of str
        What may mislead a test, such as a unit root or a bad tick.
    description : str
        One line that names the series, for a caption.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> table = mdh.load_example("sp500")
    >>> mdh.prepare(table.frame, mdh.propose(table)).notes
    ('Took log returns. That costs the first row.',)
    """

    frame: pd.DataFrame
    recipe: Recipe
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    description: str

    @cached_property
    def digest(self) -> str:
        """A hash of every name, date and value of the tested series."""
        return digest_of(self.frame)


def propose(table: Table, columns: Sequence[str] | None = None, *, each: bool = False) -> Recipe:
    """The recipe that most users want: log returns of prices, changes of rates, and returns as they are.

    It goes by the values, the headings, and what the titles of the file say of each column.

    Parameters
    ----------
    table : Table
        From `read_table`, `download_prices` or `load_example`.
    columns : sequence of str, optional
        By default the table's default column, or `table.series` with `each`.
    each : bool
        Give every column its own transform, as a screen allows. Otherwise all take the commonest.

    Returns
    -------
    Recipe

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.propose(mdh.load_example("sp500")).transform
    'log_return'
    >>> mdh.propose(mdh.load_example("yields")).transform
    'difference'
    """
    usual = table.series if each else (table.default_column,)
    names = Recipe(usual if columns is None else columns).columns  # type: ignore[arg-type]
    chosen = select(table.frame, names)
    captions = {name: table.captions.get(name, ()) for name in names}
    kinds = {name: usual_transform(chosen[name], captions[name]) for name in names}
    content = _captioned_content(chosen, captions)
    if each:
        return replace(Recipe.of_each(kinds), content=content)
    votes = Counter(kinds.values())
    kind = votes.most_common(1)[0][0]
    if kind == "log_return" and votes["difference"] and (chosen <= 0).any(axis=None):
        kind = "difference"
    return Recipe(names, kind, content=content)


def propose_for_predictor(table: Table, name: str) -> str:
    """A predictor's transform: prices become log returns, and a level such as a yield stays as it is."""
    column = select(table.frame, (name,))[name]
    return "log_return" if is_surely_a_price(column, table.captions.get(name, ())) else "none"


def _captioned_content(chosen: pd.DataFrame, captions: dict[str, tuple[str, ...]]) -> str | None:
    """What all the columns hold, if `prepare`, which sees no captions, would guess otherwise."""
    if all(
        not texts or said_to_hold(chosen[n], texts) == said_to_hold(chosen[n])
        for n, texts in captions.items()
    ):
        return None
    content, *others = {guess_content(chosen[name], captions[name]) for name in chosen}
    return None if others or all(guess_content(chosen[name]) == content for name in chosen) else content


def prepare(frame: pd.DataFrame, recipe: Recipe) -> Prepared:
    """Choose the columns, align them, sample, cut to the dates and transform.

    Gaps are dropped and counted, never filled.

    Parameters
    ----------
    frame : DataFrame
        Columns of numbers, oldest row first, such as a table's `frame`.
    recipe : Recipe
        From `propose`, or your own.

    Returns
    -------
    Prepared

    Examples
    --------
    >>> import mdh_core as mdh
    >>> table = mdh.load_example("sp500")
    >>> mdh.prepare(table.frame, mdh.propose(table)).description
    'Log returns of Adj Close, 1999-01-05 to 2018-12-31, 5,030 observations'
    """
    return _prepare(frame, recipe, may_wander=False)


def prepare_predictor(frame: pd.DataFrame, recipe: Recipe, name: str, kind: str) -> Prepared:
    """A predictor of the series that `recipe` makes, with the transform `kind`. It may be persistent."""
    return _prepare(frame, recipe.for_predictor(name, kind), may_wander=True)


def _prepare(frame: pd.DataFrame, recipe: Recipe, *, may_wander: bool) -> Prepared:
    chosen = select(frame, recipe.columns)
    if recipe.transforms:
        raise InputError(
            "Columns that are tested together take one transform. Choose one, or screen them one by one."
        )
    step = transform_named(recipe.transform)
    contents = [recipe.content or guess_content(chosen[name]) for name in chosen]
    are_returns = all(content in RETURNS for content in contents)
    notes = list(cautions.gap_notes(chosen.iloc[span_of(chosen.index, recipe)], spanned=step.takes_changes))

    # Returns are combined before aligning, or a date that one column lacks would cost the others a return.
    raw = chosen.dropna(how="all" if are_returns else "any")
    if recipe.sampling != "none":
        raw = sample(raw, recipe.sampling, contents)
        notes.append(sampling_note(recipe.sampling, contents))
    raw = raw.dropna()

    span = span_of(raw.index, recipe)
    if outside := len(raw) - len(raw.index[span]):
        notes.append(f"Left out {count(outside, 'row')} outside the chosen dates.")
    period = period_of(raw.index, recipe.seasonal_period) if step.seasonal else 0
    earlier = raw.iloc[: span.start].tail(step.uses_previous + period)
    borrowed = 0 if step.needs_positive and (earlier <= 0).any(axis=None) else len(earlier)
    raw = raw.iloc[span.start - borrowed : span.stop]
    tested = transform(raw, recipe.transform, seasonal_period=period or None)
    tested = tested.iloc[span_of(tested.index, recipe)]
    if tested.empty:
        raise InputError(
            f"No rows of {listing(recipe.columns)} are left to test. Choose a wider range of dates"
            + (", or columns whose dates overlap." if len(recipe.columns) > 1 else " or another column.")
        )
    if step.takes_changes:
        lost = len(raw) - borrowed - len(tested)
        notes.append(_transform_note(step.phrase, period, lost))

    warnings = [
        *cautions.about_length(len(tested)),
        *cautions.about_gaps(raw.index, spanned=step.takes_changes),
    ]
    for name, content in zip(chosen, contents, strict=True):
        if step.uses_previous:
            cautions.refuse_rounding(raw[name], relative=step.needs_positive)
        if not may_wander:
            warnings += cautions.about_unit_root(
                tested[name], content=content, differenced=step.takes_changes
            )
        warnings += cautions.about_column(raw[name], content=content, differenced=step.uses_previous)
    description = _describe(tested, recipe.transform, recipe.sampling)
    return Prepared(tested, recipe, tuple(notes), tuple(warnings), description)


def select(frame: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    """These columns, or an error that says why one is not there."""
    if not columns:
        raise InputError("Choose at least one column.")
    if unknown := [name for name in columns if name not in frame.columns]:
        cause = why_missing(frame, unknown[0]) or f"There is no column {listing(unknown)}."
        raise InputError(f"{cause} Choose from {listing(frame.columns, 12)}.")
    return frame[list(columns)]


def why_missing(frame: pd.DataFrame, name: str) -> str | None:
    """Why a heading of the file is no column of its table, or None if the file has no such heading."""
    if any(str(column).casefold() == str(name).casefold() for column in frame.columns):
        return None
    reasons = {heading.casefold(): reason for heading, reason in LeftOut.of(frame).items()}
    reason = reasons.get(str(name).casefold())
    return reason and f"The column {quoted(name)} cannot be tested: {reason}."


def span_of(index: pd.Index, recipe: Recipe) -> slice:
    """The positions from the recipe's start to its end."""
    dated = isinstance(index, pd.DatetimeIndex)
    index = index.tz_localize(None) if dated else index
    try:
        start = (
            None if recipe.start is None else pd.Timestamp(str(recipe.start)) if dated else int(recipe.start)
        )
        end = None if recipe.end is None else _last_moment(str(recipe.end)) if dated else int(recipe.end)
        first = 0 if start is None else int((index < start).sum())
        stop = len(index) if end is None else int((index <= end).sum())
    except (TypeError, ValueError, OverflowError):
        expected = "dates such as 2020-01-31" if dated else "row numbers, since these data have no dates"
        raise InputError(f"The start and the end must be {expected}.") from None
    if start is not None and end is not None and start > end:
        raise InputError(f"The start ({when(start)}) is after the end. Swap them.")
    return slice(first, stop)


def _last_moment(text: str) -> pd.Timestamp:
    """'2020-01-31' includes the whole of that day, and '2020' the whole year."""
    return pd.Timestamp(text) if ":" in text else pd.Period(text).end_time


def _transform_note(phrase: str, period: int, lost: int) -> str:
    cycle = f", with a seasonal period of {period:,}" if period else ""
    if lost:
        return f"Took {phrase}{cycle}. That costs the first {'row' if lost == 1 else count(lost, 'row')}."
    return (
        f"Took {phrase}{cycle}. The first uses the value{'s' if period else ''} just before the start date."
    )


def _describe(tested: pd.DataFrame, transform: str, sampling: str) -> str:
    names = ", ".join(map(str, tested.columns[:4]))
    if len(tested.columns) > 4:
        names += f" and {len(tested.columns) - 4:,} more"
    what = transform_named(transform).phrase
    if sampling != "none":
        what = f"{sampling} {what}"
    dates = f"{when(tested.index[0])} to {when(tested.index[-1])}"
    return f"{what.capitalize()} of {names}, {dates}, {count(len(tested), 'observation')}"
