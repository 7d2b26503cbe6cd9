"""Print the reference page: `python -m mdh_core.studies.processes > docs/processes.md`."""

import sys

from mdh_core.studies.processes import GROUPS, PROCESSES, Process

_OPENING = """# Simulated processes

These are the names and parameters that `simulate` and `rejection_rates` take. $\\varepsilon_t$ and $u_t$ are
independent standard normal shocks. A paper often uses other values than the defaults, and
`mdh_core/studies/published` has each table's. With five columns we read the paper's numbers as multiples of
the identity. `python -m mdh_core.studies.processes` writes this page."""


def page() -> str:
    parts = [_OPENING]
    for title, processes in GROUPS.items():
        rows = ["| Name | Formula | Defaults | In the papers |", "|---|---|---|---|"]
        parts += [f"## {title}", "\n".join([*rows, *(_row(*named) for named in processes.items())])]
    doubts: dict[str, list[str]] = {}
    for name, process in PROCESSES.items():
        if process.reading:
            doubts.setdefault(process.reading, []).append(f"`{name}`")
    rows = ["| Process | Our reading |", "|---|---|"]
    rows += [f"| {', '.join(names)} | {reading} |" for reading, names in doubts.items()]
    return "\n\n".join([*parts, "## Where the papers leave a doubt", "\n".join(rows)]) + "\n"


def _row(name: str, process: Process) -> str:
    defaults = ", ".join(f"{one.name} {one.default:g}" for one in process.parameters)
    return f"| `{name}` | $`{process.formula}`$ | {defaults} | {process.used_in} |"


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
