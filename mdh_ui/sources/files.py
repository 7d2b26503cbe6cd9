"""An uploaded file or pasted cells."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.data.files import limits
from mdh_core.data.files.account import Account
from mdh_core.data.join import market_names
from mdh_core.data.options import ALL, ReadOptions
from mdh_core.data.read import read_with
from mdh_core.data.source import Source, joining
from mdh_core.data.table import Table
from mdh_ui.controls.widgets import choices
from mdh_ui.sources.session import fresh_keys, held, latest, prefix_of
from mdh_ui.text import plain

FORMATS = "CSV, text, Excel, ODS, JSON, Parquet, Stata, SPSS, R or MATLAB, also in a zip or gzip"
_PASTED = "pasted cells"


@dataclass(frozen=True)
class Upload:
    """`files` holds the content of each by the name of its market. `latest` is the market added last."""

    names: tuple[str, ...]
    files: dict[str, bytes]
    digest: str
    latest: str


def choose_file(page: DeltaGenerator, *, many: bool) -> tuple[Source, Table] | None:
    def keep() -> None:
        _hold("file", [(file.name, file.getvalue()) for file in st.session_state["upload"]])

    about = f"{FORMATS}. Several files become one table, with a column for each."
    shown = st.file_uploader(
        "Data file", key="upload", on_change=keep, help=about, accept_multiple_files=True
    )
    if "file" not in held():
        prompt = (
            f"Drop a file in the sidebar, just as you downloaded it, or one for each market: {FORMATS}. "
            "The answer appears here."
        )
        if (awaited := held().get("awaited")) and awaited.name:
            prompt = (
                f"Drop **{plain(awaited.name)}** in the sidebar again to see its answer. "
                "A reload or a link keeps the settings, but not the file."
            )
        page.info(prompt, icon=":material/upload_file:")
        return None
    if not shown:  # the uploader is emptied by a change of page
        st.caption(f"Using {plain(', '.join(held()['file'].names))}")
    elif len(shown) > 1:
        st.caption(f"{len(shown)} files, read as one table. Remove those that you no longer need.")
    loaded = _read("file", page, many=many)
    if held()["file-account"].can_join_sheets:
        st.button(
            "Use all sheets",
            icon=":material/library_add:",
            help="Other sheets hold data too. Put them side by side, with a column for each.",
            on_click=choices().update,
            args=({override_key("file", "sheet"): ALL},),
        )
    return loaded


def keep_joined(columns: Sequence[str]) -> None:
    """A column of sheets that were joined unasked must be there on a page for one series too."""
    _, table = held().get("file-table", (None, None))
    if isinstance(table, Table) and set(columns) <= set(table.markets):
        choices().update({override_key("file", part): ALL for part in joining(vars(table.options))})


def choose_paste(page: DeltaGenerator) -> tuple[Source, Table] | None:
    def keep() -> None:
        text = st.session_state["paste"]
        _hold("paste", [(_PASTED, text.encode("utf-8", "replace"))] if text.strip() else [])

    if "paste" not in st.session_state and "paste" in held():
        st.session_state["paste"] = held()["paste"].files[_PASTED].decode()
    example = "Date\tClose\n2024-01-02\t101.5\n2024-01-03\t102.1"
    st.text_area("Cells from a spreadsheet", key="paste", on_change=keep, placeholder=example)
    if "paste" not in held() and st.session_state["paste"].strip():  # the box has outlived its session
        keep()
    if "paste" not in held():
        prompt = (
            "Copy cells from a spreadsheet, paste them in the sidebar, and click outside the box. "
            "One column of numbers is enough; dates and headings are optional."
        )
        if "awaited" in held():
            prompt = (
                "Paste the cells in the sidebar again to see their answer. "
                "A reload or a link keeps the settings, but not the cells."
            )
        page.info(prompt, icon=":material/content_paste:")
        return None
    return _read("paste", page)


def override_key(kind: str, option: str) -> str:
    return f"{prefix_of(kind)}-{option}"


def overrides(kind: str) -> dict[str, str | int]:
    """The keywords of `read_table` that the user has set."""
    values = {option.name: choices().get(override_key(kind, option.name)) for option in fields(ReadOptions)}
    return {option: value for option, value in values.items() if value not in (None, "")}


def _hold(kind: str, named: list[tuple[str, bytes]]) -> None:
    """New data start from fresh guesses."""
    fresh_keys(kind)
    before = held().pop(kind, None)
    for slot in (f"{kind}-table", f"{kind}-account"):
        held().pop(slot, None)
    if named:
        names, contents = zip(*named, strict=True)
        files = dict(zip(market_names(names), contents, strict=True))
        digest = hashlib.sha256(repr(list(files)).encode() if len(files) > 1 else b"")
        for content in contents:
            digest.update(hashlib.sha256(content).digest())
        is_addition = before is not None and len(files) == len(before.files) + 1
        newest = list(files)[-1 if is_addition else 0]
        held()[kind] = Upload(names, files, digest.hexdigest(), newest)
        _take_as_awaited(kind, names)


def _take_as_awaited(kind: str, names: Sequence[str]) -> None:
    """The data that a link asked for are read and prepared as it says. Others start from fresh guesses."""
    if (awaited := held().get("awaited")) is None:
        return
    if kind == "paste" or {*names} & {awaited.name, *awaited.name.split(", ")}:
        choices().update({override_key(kind, name): value for name, value in awaited.options.items()})
    else:
        del held()["awaited"], held()["recipe"]


def _read(kind: str, page: DeltaGenerator, *, many: bool = False) -> tuple[Source, Table]:
    upload, options = held()[kind], overrides(kind)

    def read() -> Table:
        account = held()[f"{kind}-account"] = Account(ReadOptions(**options))  # type: ignore[arg-type]
        limits.check_bytes(sum(map(len, upload.files.values())))
        with page, st.spinner(f"Reading {plain(', '.join(upload.names))}"):
            table = read_with(upload.files, account, many=many)
        # Whoever drops another file expects to see it tested.
        newest = [column for column, market in table.markets.items() if market == upload.latest]
        return (
            replace(table, default_column=newest[0])
            if newest and table.default_column not in newest
            else table
        )

    # A file that is known to hold one table is not read again on a change of page.
    account = held().get(f"{kind}-account")
    is_single = (
        account is not None and len(upload.files) == 1 and len(account.sheets) + len(account.members) < 2
    )
    if is_single and f"{kind}-table" in held():
        many = held()[f"{kind}-table"][0][-1]
    table = latest(f"{kind}-table", (upload.digest, repr(options), many), read)
    return replace(Source.of_files(upload.names, options, table), kind=kind), table
