"""A Python script that repeats an analysis through the library's public names."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from mdh_core.data.examples import EXAMPLES, load_example
from mdh_core.data.table import digest_of
from mdh_core.studies.analysis import Analysis
from mdh_core.studies.code import INDENT, labels_as_values
from mdh_core.version import __version__


def script_of(analysis: Analysis[Any]) -> str:
    """The script needs no other file: data that MDH Lab does not ship are written into it."""
    standard, others = list(analysis.script_imports), ["mdh_core as mdh"]
    parameter, argument = ("table", "load()") if analysis.has_data else ("", "")
    parts = [_block(f"def analyse({parameter}):", analysis.code())]
    if analysis.has_data:
        parts.append(_block("def load():", _load(analysis)))
        if not _installed(analysis):
            standard.append("io")
            others.insert(0, "pandas as pd")
            parts.append(f'DATA = """\\\n{_data(analysis.used_frame)}"""')
    ending = [f"result = analyse({argument})", *analysis.script_ending]
    heading = [
        f'"""Repeats an analysis made with MDH Lab {__version__}, and gives the same numbers.',
        'Run it with Python wherever MDH Lab is installed.\n"""',
        *("\n".join(f"import {name}" for name in names) for names in (standard, others) if names),
    ]
    return "\n\n\n".join(["\n\n".join(heading), *parts, _block('if __name__ == "__main__":', ending)]) + "\n"


def _load(analysis: Analysis[Any]) -> Iterator[str]:
    source, frame = analysis.source, analysis.used_frame
    if _installed(analysis):
        yield f"return mdh.load_example({source.name!r}).frame"
        return
    yield f"# The data are copied below, from {source.name!r}. To use a file in their place:"
    name, options = (
        (list(source.files) or source.name, source.options) if source.kind == "file" else ("data.csv", {})
    )
    given = "".join(
        f", {key}={value!r}" for key, value in options.items() if key.isidentifier() and value is not None
    )
    yield f"#     return mdh.read_table({name!r}{given}).frame"
    yield "table = pd.read_csv(io.StringIO(DATA), header=None, index_col=0, dtype=str).astype(float)"
    if isinstance(frame.index, pd.DatetimeIndex):
        # pd.to_datetime would refuse dates before 1677 on pandas 2.
        yield f'table.index = table.index.to_numpy(str).astype("datetime64[{frame.index.unit}]")'
    else:
        yield "table.index = table.index.astype(int)"
    yield f"table.columns = {list(frame.columns)!r}"
    yield "return table.rename_axis(None)"


def _installed(analysis: Analysis[Any]) -> bool:
    """Whether the data are an example's. Those of a saved analysis may be from another edition of it."""
    source, frame = analysis.source, analysis.used_frame
    if source.kind != "example" or source.name not in EXAMPLES:
        return False
    return digest_of(load_example(source.name).frame.reindex(columns=frame.columns)) == digest_of(frame)


def _data(frame: pd.DataFrame) -> str:
    return frame.set_axis(labels_as_values(frame.index, frame.index)).to_csv(
        header=False, lineterminator="\n"
    )


def _block(opening: str, statements: Iterable[str]) -> str:
    return "\n".join([opening, *(INDENT + line for text in statements for line in text.split("\n"))])
