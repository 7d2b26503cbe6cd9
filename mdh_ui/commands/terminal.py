"""Progress, files and flags that the subcommands share."""

import argparse
import os
import shutil
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mdh_core.errors import InputError


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None] | None]:
    """A `progress` callback that draws on standard error, or None if that is not a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}% |{bar}| {elapsed}, {remaining} left"
    with tqdm(total=1, desc=label, bar_format=layout, leave=False, miniters=0) as bar:

        def show(fraction: float) -> None:
            bar.update(min(fraction, 1) - bar.n)

        yield show


def add_scheduler(parser: argparse._ActionsContainer) -> None:
    """Add --scheduler, whose value goes to `cluster`."""
    parser.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="run on a Dask cluster, such as tcp://host:8786 (default: MDH_SCHEDULER, else this computer)",
    )


def check_writable(path: str) -> None:
    """Refuse before a long computation, not after it."""
    file = _found(path)
    with _explained("write", path):
        if file.is_dir():
            raise InputError(f"Cannot write '{path}': it is a folder. Give a file name.")
        if not file.parent.is_dir():
            raise InputError(f"Cannot write '{path}': there is no such folder. Create it first.")
        needed = [file] if _is_device(file) else [file.parent, *[file] * file.exists()]
        if not all(os.access(place, os.W_OK) for place in needed):
            raise InputError(f"Cannot write '{path}': permission denied. Choose another place.")


def are_one_file(one: str, other: str) -> bool:
    """Whether two names, of files that need not exist, lead to the same place by any kind of link."""
    try:
        return _found(one).samefile(_found(other))
    except OSError:
        return os.path.normcase(_found(one)) == os.path.normcase(_found(other))


def write_file(path: str, content: str | bytes) -> None:
    """Write text as UTF-8, or bytes. A file that is there stays whole until the new one is complete."""
    file = _found(path)
    data = content.encode(errors="replace") if isinstance(content, str) else content
    with _explained("write", path):
        if _is_device(file):
            file.write_bytes(data)
            return
        draft = file.with_name(f".mdh-{uuid.uuid4().hex[:12]}.part")
        try:
            with draft.open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(OSError):  # there may be no file yet, and some drives have no modes
                shutil.copymode(file, draft)
            draft.replace(file)
        finally:
            draft.unlink(missing_ok=True)


def make_folder(path: str) -> None:
    with _explained("make the folder", path):
        _found(path).mkdir(exist_ok=True)


def read_file(path: str, most_bytes: int) -> bytes:
    """The file's bytes, and at most one beyond `most_bytes`, so that the caller can refuse it."""
    with _explained("read", path), _found(path).open("rb") as file:
        return file.read(most_bytes + 1)


def _found(path: str) -> Path:
    """Where a name leads. Renaming onto a symbolic link would replace the link, and not its file."""
    named = Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own raises for ~name)
    return named if _is_device(named) else Path(os.path.realpath(named))


def _is_device(file: Path) -> bool:
    """Such as /dev/stdout or a pipe, which must not be renamed over."""
    return os.access(file, os.F_OK) and not (file.is_file() or file.is_dir())


@contextmanager
def _explained(verb: str, path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"Cannot {verb} '{path}': {(error.strerror or str(error)).lower()}."
        if verb == "write" and isinstance(error, PermissionError):
            cause += " If it is open in another program, close it there."
        raise InputError(cause) from None
