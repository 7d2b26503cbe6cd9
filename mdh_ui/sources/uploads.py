"""The files and pasted cells that a visitor has brought, each known by its content."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from mdh_core.data.join import market_names
from mdh_core.data.source import Source
from mdh_ui.state import choices, choose, copy_choices, held, visit

DIGEST_LENGTH = 16
_SPARE_UPLOADS, _SPARE_BYTES = 6, 20 * 2**20  # of those no longer in use, to which Back may lead
_COPY = re.compile(r"( ?\(\d+\)| - Copy| copy)+(?=(\.\w+)*$)")  # what browsers and folders add to a name


@dataclass(frozen=True)
class Upload:
    """`kind` is "file" or "paste"."""

    kind: str
    names: tuple[str, ...]
    contents: tuple[bytes, ...]

    @cached_property
    def digest(self) -> str:
        """The same whatever the files are called, and in whatever order they came."""
        parts = sorted(hashlib.sha256(content).digest() for content in self.contents)
        return hashlib.sha256(b"".join([self.kind.encode(), *parts])).hexdigest()[:DIGEST_LENGTH]

    @property
    def files(self) -> dict[str, bytes]:
        """The content of each by the name of its market."""
        return dict(zip(market_names(self.names), self.contents, strict=True))

    @property
    def size(self) -> int:
        return sum(map(len, self.contents))


@dataclass(frozen=True)
class Awaited:
    """The data that a link asks for. A released link has no `digest`, and knows its file by name alone."""

    source: Source
    digest: str | None
    columns: tuple[str, ...]
    stand_ins: set[str] = field(default_factory=set)  # the digests of other data that got its choices

    @property
    def data_set(self) -> str:
        return self.digest or f"awaited {self.source.kind}"

    def is_met_by(self, upload: Upload) -> bool:
        if self.digest or upload.kind != self.source.kind:
            return upload.digest == self.digest
        return self.is_named_like(upload)

    def is_named_like(self, upload: Upload) -> bool:
        wanted = {_COPY.sub("", name) for name in (self.source.name, *self.source.name.split(", "))}
        names = {_COPY.sub("", name) for name in upload.names}
        is_nameless = upload.kind == "paste" or not self.source.name
        return upload.kind == self.source.kind and (is_nameless or bool(names & wanted))

    def lend_choices(self, upload: Upload) -> None:
        if upload.digest not in self.stand_ins:
            self.stand_ins.add(upload.digest)
            copy_choices(self.data_set, upload.digest)


def awaited(kind: str) -> Awaited | None:
    wanted: Awaited | None = held().get("awaited")
    return wanted if wanted and wanted.source.kind == kind else None


def in_use(kind: str) -> Upload | None:
    return visit().uploads.get(choices().get(kind, ""))


def take(kind: str, named: Sequence[tuple[str, bytes]]) -> Upload:
    """Put these data to use. Those that a link asked for get its choices."""
    upload = upload_of(kind, named)
    if wanted := awaited(kind):
        # The right file, dropped after a wrong one, is not to be joined to it.
        if len(named) > 1 and ", " not in wanted.source.name:
            alone = (upload_of(kind, [file]) for file in named)
            upload = next(filter(wanted.is_met_by, alone), upload)
        if wanted.is_met_by(upload):
            del held()["awaited"]
            if len(upload.names) > 1:  # their names are in those of the columns
                names = (name if name in wanted.source.name else _COPY.sub("", name) for name in upload.names)
                upload = Upload(kind, tuple(names), upload.contents)
        if wanted.is_named_like(upload) and upload.digest != wanted.digest:
            wanted.lend_choices(upload)
    uploads = visit().uploads
    uploads.pop(upload.digest, None)
    uploads[upload.digest] = upload
    choose(kind, upload.digest)
    _drop_spare()
    return upload


def upload_of(kind: str, named: Sequence[tuple[str, bytes]]) -> Upload:
    names, contents = zip(*named, strict=True)
    return Upload(kind, names, contents)


def _drop_spare() -> None:
    uploads = visit().uploads
    needed = {choices().get("file"), choices().get("paste"), held().get("file-before")}
    needed |= {held().get(f"{kind}-tested") for kind in ("file", "paste")}
    spare = [digest for digest in uploads if digest not in needed]
    while len(spare) > _SPARE_UPLOADS or sum(uploads[digest].size for digest in spare) > _SPARE_BYTES:
        del uploads[spare.pop(0)]
