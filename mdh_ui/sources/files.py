"""An uploaded file or pasted cells: their boxes in the sidebar, and reading them."""

from dataclasses import fields, replace
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.data.files import limits
from mdh_core.data.options import ALL, ReadContext, ReadOptions
from mdh_core.data.read import read_with
from mdh_core.data.source import Source, joining
from mdh_core.data.table import Table
from mdh_core.errors import InputError
from mdh_ui import jobs
from mdh_ui.sources.uploads import Awaited, Upload, awaited, in_use, take
from mdh_ui.state import choices, choose, held, of_data, turn_to, unless_refused, visit
from mdh_ui.text import plain

FORMATS = "CSV, text, Excel, ODS, JSON, Parquet, Stata, SPSS, R or MATLAB, also in a zip or gzip"
_PASTED = "pasted cells"


def choose_file(page: DeltaGenerator, *, many: bool) -> tuple[Source, Table] | None:
    # An uploader cannot be filled, and is emptied by a change of page or of its key.
    if held().get("file-dropped") not in (None, choices().get("file")):
        held()["uploaders"] = held().get("uploaders", 0) + 1
    key = f"files-{held().get('uploaders', 0)}"

    def keep() -> None:
        if held().get("file-dropped") is None:
            held()["file-before"] = choices().get("file")
        if named := [(file.name, file.getvalue()) for file in st.session_state[key] or ()]:
            before, upload = in_use("file"), take("file", named)
            held()["file-dropped"] = upload.digest if len(upload.names) == len(named) else ""
            is_addition = before is not None and len(upload.names) == len(before.names) + 1
            # Whoever drops another file expects to see it tested.
            choices().setdefault(f"{upload.digest}/newest", list(upload.files)[-1 if is_addition else 0])
        else:
            choose("file", held().pop("file-before", None))
            held()["file-dropped"] = None

    with st.container(key="upload"):
        about = f"{FORMATS}. Several files become one table, with a column for each."
        shown = st.file_uploader("Data file", key=key, on_change=keep, help=about, accept_multiple_files=True)
    if not shown:
        held()["file-dropped"] = None
    if (upload := _turn_to("file")) is None:
        prompt = (
            f"Drop a file in the sidebar, just as you downloaded it, or one for each market: {FORMATS}. "
            "The answer appears here."
        )
        if (wanted := awaited("file")) and wanted.source.name:
            prompt = (
                f"Drop **{plain(wanted.source.name)}** in the sidebar again to see its answer. "
                "A reload or a link keeps the settings, but not the file."
            )
        page.info(prompt, icon=":material/upload_file:")
        return None
    if not shown:
        st.caption(f"Using {plain(', '.join(upload.names))}")
    elif len(shown) > 1:
        st.caption(f"{len(shown)} files, read as one table. Remove those that you no longer need.")
    loaded = _read(upload, page, many=many)
    if loaded and read_context().can_join_sheets:
        st.button(
            "Use all sheets",
            icon=":material/library_add:",
            help="Other sheets hold data too. Put them side by side, with a column for each.",
            on_click=choose,
            args=(override_key("sheet"), ALL),
        )
    return loaded


def choose_paste(page: DeltaGenerator) -> tuple[Source, Table] | None:
    def keep() -> None:
        text = st.session_state["paste"]
        if text.strip():
            take("paste", [(_PASTED, text.encode("utf-8", "replace"))])
        else:
            choose("paste", None)
        held()["paste-shown"] = choices()["paste"]

    upload, is_new = in_use("paste"), "paste-shown" not in held()
    if held().get("paste-shown") != (upload and upload.digest) or (
        upload and "paste" not in st.session_state
    ):
        st.session_state["paste"] = upload.contents[0].decode() if upload else ""
    held()["paste-shown"] = upload and upload.digest
    example = "Date\tClose\n2024-01-02\t101.5\n2024-01-03\t102.1"
    text = st.text_area("Cells from a spreadsheet", key="paste", on_change=keep, placeholder=example)
    if is_new and text.strip() and not upload:  # the box has outlived its session
        keep()
    if upload := _turn_to("paste"):
        return _read(upload, page)
    prompt = (
        "Copy cells from a spreadsheet, paste them in the sidebar, and click outside the box. "
        "One column of numbers is enough; dates and headings are optional."
    )
    if awaited("paste"):
        prompt = (
            "Paste the cells in the sidebar again to see their answer. "
            "A reload or a link keeps the settings, but not the cells."
        )
    page.info(prompt, icon=":material/content_paste:")
    return None


def restore_upload(wanted: Awaited, *, many: bool) -> None:
    """Turn to the data that a link names, and ask for them if they are not at hand."""
    kind = wanted.source.kind
    upload = next(filter(wanted.is_met_by, reversed(visit().uploads.values())), None)
    held()["awaited"] = None if upload else wanted
    choices()[kind] = upload.digest if upload else wanted.data_set
    turn_to(choices()[kind])
    unasked = choices().get(of_data("joined unasked"), ()) if many else ()
    for option in fields(ReadOptions):
        if option.name not in unasked or wanted.source.options.get(option.name) != ALL:
            choices()[override_key(option.name)] = wanted.source.options.get(option.name)


def offer_last_tested(kind: str) -> None:
    """A way back from data that cannot be tested."""
    last = visit().uploads.get(held().get(f"{kind}-tested", ""))
    if last and last is not in_use(kind):
        label = f"Go back to {plain(', '.join(last.names)) if kind == 'file' else 'the cells before'}"
        st.button(label, icon=":material/undo:", on_click=choose, args=(kind, last.digest))


def override_key(option: str) -> str:
    return of_data(f"read {option}")


def overrides() -> dict[str, Any]:
    """The keywords of `read_table` that the user has set."""
    values = {option.name: choices().get(override_key(option.name)) for option in fields(ReadOptions)}
    return {option: value for option, value in values.items() if value not in (None, "")}


def read_context() -> ReadContext:
    """What the reader found and assumed in the data in view, even if it refused them."""
    for kind in ("file", "paste"):
        key, _, context = held().get(f"{kind}-read", (("",), None, None))
        if key[0] == visit().data_set:
            return context
    return ReadContext(ReadOptions())


def _turn_to(kind: str) -> Upload | None:
    turn_to(choices().get(kind) or f"no {kind}")
    return in_use(kind)


def _read(upload: Upload, page: DeltaGenerator, *, many: bool = False) -> tuple[Source, Table] | None:
    """None if the visitor has stopped it."""
    options, files, slot = overrides(), upload.files, f"{upload.kind}-read"
    context = read_context()
    if slot in held() and len(files) == 1 and context.headings and len(context.sheets + context.members) < 2:
        # A file that is known to hold one table is not read again for another page.
        many = held()[slot][0][-1]
    key = upload.digest, tuple(files)[1:] and tuple(files), repr(options), many
    if slot not in held() or held()[slot][0] != key:
        held().pop(slot, None)
        limits.check_bytes(upload.size)
        asked = ReadOptions(**options)

        def read(_: Any) -> tuple[Table | InputError, ReadContext]:
            found = ReadContext(asked)
            try:
                return read_with(files, found, many=many), found
            except InputError as error:
                return error, found

        with page:
            label = f"Reading {plain(', '.join(upload.names))}"
            if (
                outcome := jobs.compute(("read", key), read, label=label, button="Read it", keep=False)
            ) is None:
                return None
        held()[slot] = key, _newest_first(outcome[0]), outcome[1]
    table: Table = unless_refused(held()[slot][1])
    if many:
        choices()[of_data("joined unasked")] = tuple(joining(vars(table.options)).keys() - options.keys())
    if wanted := awaited(upload.kind):
        _compare_with_link(wanted, upload, table, page)
    return replace(Source.of_files(upload.names, options, table), kind=upload.kind), table


def _newest_first(table: Table | InputError) -> Table | InputError:
    if isinstance(table, Table):
        market = choices().get(of_data("newest"))
        newest = [name for name in table.series if market and table.markets.get(name) == market]
        if newest and table.default_column not in newest:
            return replace(table, default_column=newest[0])
    return table


def _compare_with_link(wanted: Awaited, upload: Upload, table: Table, page: DeltaGenerator) -> None:
    """Say that these are not the data that a link asked for, and whose choices they have."""
    has_columns = bool(wanted.columns) and set(wanted.columns) <= set(table.frame)
    if not wanted.digest and has_columns and upload.digest not in wanted.stand_ins:
        wanted.lend_choices(upload)
        st.rerun()
    name = f"**{plain(wanted.source.name)}**" if upload.kind == "file" else "pasted cells"
    doubt = "these are not the same data" if wanted.digest else "this file has another name"
    outcome = (
        "Its column, transform and dates are used all the same."
        if upload.digest in wanted.stand_ins
        else "Its column, transform and dates are kept until you drop that file."
    )
    with page.container(border=True, horizontal=True, vertical_alignment="center", key="other-file"):
        st.markdown(f":material/link: The link was made from {name}, and {doubt}. {outcome}", width="stretch")
        st.button("Close", key="close-awaited", type="tertiary", on_click=held().pop, args=("awaited",))
