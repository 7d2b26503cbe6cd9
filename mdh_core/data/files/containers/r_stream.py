"""R's serialisation, as described in "R Internals": the data are kept, and everything else is stepped over.

A workspace often holds fitted models and plots too, with byte code, environments and pointers inside.
"""

import codecs
import io
import re
import struct
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any

import numpy as np

from mdh_core.data.files import limits


class Type(IntEnum):
    SYMBOL = 1
    PAIRLIST = 2
    CLOSURE = 3
    ENVIRONMENT = 4
    PROMISE = 5
    CALL = 6
    SPECIAL = 7
    BUILTIN = 8
    CHARACTERS = 9
    LOGICAL = 10
    INTEGER = 13
    REAL = 14
    COMPLEX = 15
    STRING = 16
    DOTS = 17
    LIST = 19
    EXPRESSION = 20
    BYTECODE = 21
    POINTER = 22
    WEAK_REFERENCE = 23
    RAW = 24
    S4 = 25
    ALTREP = 238
    REFERENCE = 255


_PAIRS = (Type.PAIRLIST, Type.CLOSURE, Type.PROMISE, Type.CALL, Type.DOTS)
_CONSTANTS = (241, 242, 250, 251, 252, 253, 254)  # NULL, the global environment and the like
_NAMED_ENVIRONMENTS = (247, 248, 249)
_CODE_DEFINITION, _CODE_REFERENCE, _CODE_WITH_ATTRIBUTES = 244, 243, (239, 240)
_HAS_ATTRIBUTES, _HAS_TAG = 0x200, 0x400
_NA_INTEGER = -(2**31)


@dataclass(frozen=True)
class RObject:
    """`values` is an array of numbers, a list of texts or of objects, or None for anything but data."""

    kind: int
    values: Any = None
    attributes: dict[str, "RObject"] = field(default_factory=dict)

    def get(self, attribute: str) -> Any:
        return self.attributes[attribute].values if attribute in self.attributes else None

    def is_a(self, *classes: str) -> bool:
        return bool(set(classes) & set(self.get("class") or ()))

    @property
    def pairs(self) -> dict[str, "RObject"]:
        """The named members of a pairlist."""
        return dict(zip(self.get("names"), self.values, strict=True)) if self.kind == Type.PAIRLIST else {}


def parse(data: bytes) -> RObject:
    """The object in an unpacked .rds file, or the pairlist of objects in an .RData file."""
    start = re.match(rb"(?:RD[XAB][23]\r?\n)?([XAB])\r?\n", data)
    if start is None:
        raise ValueError("not R's format")
    file = io.BytesIO(data)
    file.seek(start.end())
    stream = _Ascii(file) if start[1] == b"A" else _Binary(file, ">" if start[1] == b"X" else "<")
    version, _, _ = (stream.integer() for _ in range(3))
    if version == 3:
        stream.text(stream.integer())  # the writer's encoding
    return _Parser(stream).item()


class _Binary:
    def __init__(self, file: io.BytesIO, order: str) -> None:
        self.read, self.order, self.unpack = file.read, order, struct.Struct(f"{order}i").unpack

    def integer(self) -> int:
        return self.unpack(self.read(4))[0]

    def numbers(self, length: int, kind: str) -> np.ndarray:
        return np.frombuffer(self.read(length * int(kind[1])), self.order + kind, length).astype(kind)

    def text(self, length: int) -> bytes:
        return self.read(length)


class _Ascii:
    def __init__(self, file: io.BytesIO) -> None:
        self.line = file.readline

    def integer(self) -> int:
        return int(self.line().replace(b"NA", b"%d" % _NA_INTEGER))

    def numbers(self, length: int, kind: str) -> np.ndarray:
        if kind == "i4":
            return np.array([self.integer() for _ in range(length)], kind)
        words = (self.line().decode().strip() for _ in range(length))
        read = {"u1": lambda word: int(word, 16)}.get(kind, _real)
        return np.array(list(map(read, words)), kind)

    def text(self, _: int) -> bytes:
        return codecs.decode(self.line().rstrip(b"\r\n").replace(rb"\?", b"?"), "unicode_escape").encode(
            "latin-1"
        )


def _real(word: str) -> float:
    return np.nan if word == "NA" else float.fromhex(word) if "x" in word else float(word)


class _Parser:
    def __init__(self, stream: _Binary | _Ascii) -> None:
        self.stream, self.references = stream, list[RObject]()
        self.texts = self.objects = self.expanded = 0

    def item(self, flags: int | None = None) -> RObject:
        flags = self.stream.integer() if flags is None else flags
        kind = flags & 0xFF
        if kind == Type.REFERENCE:
            return self.references[(flags >> 8 or self.stream.integer()) - 1]
        if kind in _CONSTANTS:
            return RObject(kind)
        if kind in _PAIRS:
            return self._pairlist(flags)
        if kind == Type.ALTREP:
            return self._compact(self.item(), self.item(), self.item().pairs)
        if kind == Type.SYMBOL:
            self.references.append(RObject(kind, self._strings(1)))
            return self.references[-1]
        values = self._values(kind)
        return RObject(kind, values, self.item().pairs if flags & _HAS_ATTRIBUTES else {})

    def _values(self, kind: int) -> Any:
        stream = self.stream
        if kind in (Type.LOGICAL, Type.INTEGER):
            whole = stream.numbers(self._length(), "i4")
            return np.where(whole == _NA_INTEGER, np.nan, whole)
        if kind == Type.REAL:
            return stream.numbers(self._length(), "f8")
        if kind == Type.STRING:
            return self._strings(self._length())
        if kind in (Type.LIST, Type.EXPRESSION):
            length, is_whole_file = self._length(), not self.objects
            limits.check_size(0, length if is_whole_file else 0, raw=True)
            self.objects += length
            limits.check_objects(self.objects)
            return [self.item() for _ in range(length)]
        self._step_over(kind)
        return None

    def _step_over(self, kind: int) -> None:
        stream = self.stream
        if kind in (Type.ENVIRONMENT, Type.POINTER, Type.WEAK_REFERENCE, *_NAMED_ENVIRONMENTS):
            self.references.append(RObject(kind))
            if kind not in (Type.POINTER, Type.WEAK_REFERENCE):
                stream.integer()
            if kind in _NAMED_ENVIRONMENTS:
                self._strings(self._length())
            for _ in range(4 if kind == Type.ENVIRONMENT else 2 if kind == Type.POINTER else 0):
                self.item()
        elif kind in (Type.SPECIAL, Type.BUILTIN, Type.CHARACTERS):
            stream.text(max(stream.integer(), 0))
        elif kind == Type.COMPLEX:
            stream.numbers(2 * self._length(), "f8")
        elif kind == Type.RAW:
            stream.numbers(self._length(), "u1")
        elif kind == Type.BYTECODE:
            stream.integer()
            self._bytecode()
        elif kind != Type.S4:
            raise ValueError(f"unknown type {kind}")

    def _length(self) -> int:
        if (length := self.stream.integer()) < 0:  # the mark of over two thousand million values
            raise ValueError("impossible length")
        return length

    def _strings(self, length: int) -> list[str | None]:
        self.texts += length
        limits.check_size(length, 0, raw=True)
        limits.check_parsed(self.texts)
        integer, text = self.stream.integer, self.stream.text
        strings: list[str | None] = []
        for _ in range(length):
            integer()
            raw = None if (size := integer()) < 0 else text(size)
            try:
                strings.append(None if raw is None else raw.decode())
            except UnicodeError as error:
                strings.append(error.object.decode("cp1252", "replace"))  # type: ignore[attr-defined]
        return strings

    def _pairlist(self, flags: int) -> RObject:
        kind, names, values = flags & 0xFF, [], []
        while flags & 0xFF in _PAIRS:
            self.objects += 1
            limits.check_objects(self.objects)
            if flags & _HAS_ATTRIBUTES:
                self.item()
            tag = self.item().values if flags & _HAS_TAG else None
            names.append(tag[0] if tag else "")
            values.append(self.item())
            flags = self.stream.integer()
        self.item(flags)
        if kind != Type.PAIRLIST:
            return RObject(kind)
        return RObject(kind, values, {"names": RObject(Type.STRING, names)})

    def _compact(self, about: RObject, state: RObject, attributes: dict[str, RObject]) -> RObject:
        """R stores 1:n in a few bytes, and may wrap a vector or put off turning numbers into text."""
        form = about.values[0].values[0]
        if form in ("compact_intseq", "compact_realseq"):
            length, first, step = state.values
            self.expanded += int(length)
            limits.check_cells(self.expanded)
            return RObject(Type.REAL, first + step * np.arange(int(length)), attributes)
        if form.startswith("wrap_"):
            return replace(state.values[0], attributes=attributes)
        if form == "deferred_string":
            numbers = state.values[0].values[: limits.PAST_ROWS]
            return RObject(Type.STRING, [None if n != n else f"{n:.15g}" for n in numbers], attributes)
        return RObject(Type.ALTREP)

    def _bytecode(self) -> None:
        self.item()
        for _ in range(self.stream.integer()):
            if (kind := self.stream.integer()) == Type.BYTECODE:
                self._bytecode()
            else:
                self._code(kind)

    def _code(self, kind: int) -> None:
        """The calls among the constants of byte code have a format of their own."""
        while kind in (_CODE_DEFINITION, Type.CALL, Type.PAIRLIST, *_CODE_WITH_ATTRIBUTES):
            if kind == _CODE_DEFINITION:
                _, kind = self.stream.integer(), self.stream.integer()
            for _ in range(2 if kind in _CODE_WITH_ATTRIBUTES else 1):
                self.item()
            self._code(self.stream.integer())
            kind = self.stream.integer()
        if kind == _CODE_REFERENCE:
            self.stream.integer()
        else:
            self.item()
