"""How loops are compiled.

The first user waits for this. A kernel of plain loops takes a fraction of a second. Array expressions,
reductions and assignments to slices take several times that, so they belong in its caller.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.extending import is_jitted

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "fastmath": {"reassoc", "contract"},  # sums may be reordered; infinities and NaNs keep their meaning
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a serial loop that releases the GIL, so that plain threads can run it side by side.

    Numba's own `parallel=True` aborts the process when two threads enter it under the workqueue layer.
    """
    function.__qualname__ += f"_{_fingerprint(function)}"  # numba names its cached files after this
    try:
        return numba.njit(function, cache=True, **_OPTIONS)
    except RuntimeError:  # no folder is writable: compile once per process
        return numba.njit(function, **_OPTIONS)


def _fingerprint(function: Callable[..., Any]) -> str:
    """Of all that is compiled into it. Numba sees no change in a kernel or a constant of another file."""
    digest = hashlib.sha256()
    for file in (__file__, function.__code__.co_filename):
        with suppress(OSError):  # typed at a prompt, and so never cached
            digest.update(Path(file).read_bytes())
    for name, value in function.__globals__.items():
        if is_jitted(value):
            digest.update(value.py_func.__qualname__.encode())
        elif isinstance(value, int | float):
            digest.update(f"{name}={value}".encode())
    return digest.hexdigest()[:10]
