"""The `mdh` command. Each module of `mdh_ui.commands` whose docstring opens "`mdh NAME`:" is a subcommand.

The core takes a second to import, so it is left until a command needs it, and `mdh --help` needs none.
"""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

from mdh_ui import commands

LOOPBACK = "127.0.0.1"
BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141
_LEADING = ("check", "test")


class _Parser(argparse.ArgumentParser):
    """Refuses in one line. It takes no abbreviations, which a flag added later could make ambiguous."""

    def __init__(self, **options: Any) -> None:
        options.setdefault("formatter_class", argparse.RawDescriptionHelpFormatter)
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        from mdh_core.errors import InputError

        raise InputError(f"{message[0].upper()}{message[1:].rstrip('.')}. See '{self.prog} --help'.")


def build_parser(*, overview: bool = False) -> argparse.ArgumentParser:
    """The parser of `mdh` and all its subcommands. An `overview` only names them, and imports none."""
    parser = _Parser(
        prog="mdh",
        description="Test whether the past of a series predicts its mean.\n"
        "With no command, start the dashboard.",
        epilog="'mdh COMMAND --help' lists a command's options. Bad input ends with exit status 2.",
    )
    version = "" if overview else import_module("mdh_core.version").__version__
    parser.add_argument("--version", action="version", version=f"MDH Lab {version}")
    _add_dashboard(parser)
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    listed = sorted(_summaries().items(), key=lambda command: (command[0] not in _LEADING, command[0]))
    for name, summary in listed:
        if overview:
            subparsers.add_parser(name, help=summary)
        else:
            import_module(f"{commands.__name__}.{name.replace('-', '_')}").add_parser(subparsers)
    return parser


def _summaries() -> dict[str, str]:
    files = [file for folder in commands.__path__ for file in Path(folder).glob("*.py")]
    openings = (re.match(r'"""`mdh ([\w-]+)`: (.*?)\.?("""|\n)', file.read_text("utf-8")) for file in files)
    return {opening[1]: opening[2] for opening in openings if opening}


def _add_dashboard(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("dashboard")
    group.add_argument("--port", type=int, metavar="N", help="default: 8501, or the next that is free")
    group.add_argument(
        "--address",
        default=LOOPBACK,
        metavar="A",
        help=f"where to listen (default: {LOOPBACK}, this computer only; 0.0.0.0 admits the whole network)",
    )
    group.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.set_defaults(run=lambda arguments: import_module("mdh_ui.launcher").run(arguments))


def _load_dashboard() -> None:
    """Now, so that the first visitors neither wait for it nor race to do it."""
    from mdh_ui.workers.child import importing
    from mdh_ui.workers.heap import keep_heap_compact
    from mdh_ui.workers.process import start_early

    start_early()
    keep_heap_compact()
    with importing():
        import_module("mdh_ui.analysis")


def _drop_unwritable_output() -> None:
    """Or Python would complain again when it flushes at exit."""
    try:
        print(end="", flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a console may lack the letters of a column's name
    argv = sys.argv[1:] if argv is None else argv
    has_command = bool(_summaries().keys() & set(argv))
    if not has_command and {"-h", "--help"} & set(argv):
        build_parser(overview=True).parse_args(["--help"])
    if is_dashboard := not has_command and "--version" not in argv:
        _load_dashboard()
    from mdh_core.errors import InputError

    try:
        arguments = build_parser(overview=is_dashboard).parse_args(argv)
        status = arguments.run(arguments)
        print(end="", flush=True)  # unlike sys.stdout.flush(), this allows for there being no output at all
    except InputError as error:
        print(f"mdh: {' '.join(str(error).split())}", file=sys.stderr)
        return BAD_INPUT
    except MemoryError:
        print("mdh: There is not enough memory for this. Use fewer rows, columns or draws.", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("mdh: stopped.", file=sys.stderr)
        return INTERRUPTED
    except OSError as error:
        _drop_unwritable_output()
        if isinstance(error, BrokenPipeError):  # as after `| head`
            return PIPE_CLOSED
        about = f" ({error.filename})" if error.filename else ""
        print(f"mdh: The command could not finish: {error.strerror or error}{about}.", file=sys.stderr)
        return BAD_INPUT
    return status or 0


if __name__ == "__main__":
    sys.exit(main())
