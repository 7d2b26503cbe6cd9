"""From whatever the caller holds to the sheets or cells of one file, out of any archive."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any

from mdh_core.data.files import limits
from mdh_core.data.files.containers import json_tables, matlab, r_data, typed, workbook
from mdh_core.data.files.containers.isolation import failure
from mdh_core.data.files.containers.sheets import Sheet
from mdh_core.data.files.grid.cells import Cells
from mdh_core.data.files.text import delimited
from mdh_core.data.files.text.decode import decode
from mdh_core.data.options import ALL, AmbiguousInput, ReadContext
from mdh_core.data.phrases import listing, quoted
from mdh_core.errors import InputError

FileLike = str | os.PathLike[str] | bytes | IO[Any]
Members = dict[str, Callable[[], bytes]]  # how to read each file of an archive

_STREAMS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_NOT_DATA = re.compile(r"(^|/)(\.|__MACOSX|read_?me|licen[cs]e|meta_?data)|\.(pdf|html?|md|xml)$", re.I)
_MOST_LAYERS = 3
_MARKUP = 4  # a workbook takes about this many times the bytes of the same table as text
# Old versions of Excel, Stata and MATLAB have no signature, only a few small numbers in known places.
_READERS: dict[bytes, Callable[[bytes], list[Sheet]]] = {
    rb"PK\x03\x04": workbook.read_workbook,
    rb"\xd0\xcf\x11\xe0": workbook.read_old_workbook,
    rb"\x09[\x00\x02\x04\x08][\x04-\x10]\x00.[\x00-\x06][\x05\x10]\x00": workbook.read_old_workbook,
    rb"PAR1": typed.read_parquet,
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00": typed.read_stata,
    rb"\$FL[23]": typed.read_spss,
    rb"RD[XAB][23]\r?\n|X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0": r_data.read_r,
    rb"A\r?\n[23]\r?\n\d{6}\r?\n(131840|197888)\s": r_data.read_r,
    rb"MATLAB \d\.\d MAT-file|\0{4}...\0...\0\0{4}[\2-\x40]\0{3}[A-Za-z]": matlab.read_matlab,
}


def load(source: FileLike) -> bytes:
    """The bytes of a path, of bytes or of an open file."""
    if isinstance(source, bytes | bytearray | memoryview):
        data = bytes(source)
    elif isinstance(source, str | os.PathLike):
        try:
            with Path(source).expanduser().open("rb") as file:
                limits.check_bytes(os.fstat(file.fileno()).st_size)
                data = file.read(limits.MAX_BYTES + 1)
        except OSError as error:
            raise InputError(f"Cannot open {quoted(source)}: {error.strerror}. Check the path.") from None
    elif hasattr(source, "read"):
        if hasattr(source, "seekable") and source.seekable():
            source.seek(0)
        content = source.read(limits.MAX_BYTES + 1)
        data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    else:
        raise InputError(f"Give a path, bytes or an open file, not a {type(source).__name__}.")
    limits.check_bytes(len(data))
    return data


def unpack(data: bytes, context: ReadContext) -> bytes | Members:
    """Take off gzip, bzip2, xz and zip wrappers. A workbook, which is itself a zip, is left whole."""
    for _ in range(_MOST_LAYERS):
        with _damage_named(data):
            is_zip = data.startswith((b"PK\x03\x04", b"PK\x05\x06"))
            inner = _unzip(data, context) if is_zip else _inflate(data)
        if isinstance(inner, dict):
            return inner
        if inner is None:
            return data
        data = inner
    raise InputError("The file is an archive within archives. Unpack it first.")


def unpacked_size(data: bytes) -> int:
    """What the result of `unpack` counts for among files that are joined."""
    if data.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return max(len(data), sum(info.file_size for info in archive.infolist()) // _MARKUP)
    return typed.parquet_size(data) if data.startswith(b"PAR1") else len(data)


@contextmanager
def _damage_named(data: bytes) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, NotImplementedError) as error:
        is_workbook = re.search(rb"\[Content_Types\]|xl/|docProps|opendocument", data[:2000])
        raise failure(error, "workbook" if is_workbook else "archive") from None


def _inflate(data: bytes) -> bytes | None:
    for signature, opener in _STREAMS.items():
        if re.match(signature, data):
            with opener(io.BytesIO(data)) as stream, io.BytesIO() as inner:
                while block := stream.read(2**22):
                    limits.check_unpacked(inner.tell() + len(block))
                    inner.write(block)
                return inner.getvalue()
    return None


def _unzip(data: bytes, context: ReadContext) -> bytes | Members | None:
    archive = zipfile.ZipFile(io.BytesIO(data))  # left open for its members; it holds no file of the system
    files = {info.filename: info for info in archive.infolist() if not info.is_dir()}

    def read(name: str) -> bytes:
        if files[name].flag_bits & 1:
            raise InputError("The archive is protected by a password. Unpack it first.")
        limits.check_unpacked(files[name].file_size)
        with _damage_named(data):
            return archive.read(name)

    if _WORKBOOK_PARTS & files.keys():
        limits.check_unpacked(sum(info.file_size for info in files.values()))
        return None
    if "[Content_Types].xml" in files or "Index/Document.iwa" in files:
        raise InputError("This is a document or a Numbers file. Export its table as CSV or xlsx.")
    names = [name for name in files if not _NOT_DATA.search(name)] or list(files)
    names = [name for name in names if not name.lower().endswith(".json")] or names  # it often describes
    member = None if context.asked.member == ALL and ALL not in files else context.asked.member
    context.members = tuple(names)
    if not names:
        raise InputError("The archive is empty. Download it again.")
    if member is None and len(names) > 1:
        if context.asked.member == ALL:
            limits.check_unpacked(sum(files[name].file_size for name in names))
            limits.check_parts(len(names), "files")
            return {name: partial(read, name) for name in names}
        choices = {name: f"{files[name].file_size:,} bytes" for name in names[:200]}
        raise AmbiguousInput(f"The archive holds {len(names):,} files.", "member", choices)
    member = member or names[0]
    if member not in files:
        raise InputError(f"The archive has no file {quoted(member)}. Choose from {listing(names)}.")
    context.assume(f"Read {quoted(member)} from the archive.", member=member)
    return read(member)


def open_file(data: bytes, context: ReadContext) -> list[Sheet] | Cells:
    """The sheets of a file that has any, and the cells of plain text."""
    for signature, read in _READERS.items():
        if re.match(signature, data, re.DOTALL):
            return read(data)
    text = decode(data, context)
    return json_tables.read_json(text) or delimited.split(text, context)
