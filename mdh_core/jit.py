"""How loops are compiled.

The first user waits for this. A kernel of plain loops takes a fraction of a second. Array expressions,
reductions and assignments to slices take several times that, so they belong in its caller.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, update_wrapper
from pathlib import Path
from typing import Any

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "fastmath": {"reassoc", "contract"},  # sums may be reordered; infinities and NaNs keep their meaning
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}


class Kernel:
    """A function that is compiled when first called, so that a process which calls none imports no numba."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.name, self.function = function.__qualname__, function
        function.__qualname__ += f"_{_fingerprint(function)}"  # numba names its cached files after this

    @cached_property
    def compiled(self) -> Any:
        import numba.extending

        numba.extending.typeof_impl.register(Kernel, _type_within_a_kernel)
        try:
            return numba.njit(self.function, cache=True, **_OPTIONS)
        except RuntimeError:  # no folder is writable: compile once per process
            return numba.njit(self.function, **_OPTIONS)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.compiled(*args, **kwargs)

    def __reduce__(self) -> str:
        return self.name


def kernel(function: Callable[..., Any]) -> Kernel:
    """Compile a serial loop that releases the GIL, so that plain threads can run it side by side.

    Numba's own `parallel=True` aborts the process when two threads enter it under the workqueue layer.
    """
    return Kernel(function)


def _type_within_a_kernel(callee: Kernel, _: object) -> Any:
    import numba

    return numba.typeof(callee.compiled)


def _fingerprint(function: Callable[..., Any]) -> str:
    """Of all that is compiled into it. Numba sees no change in a kernel or a constant of another file."""
    digest = hashlib.sha256()
    for file in (__file__, function.__code__.co_filename):
        with suppress(OSError):  # typed at a prompt, and so never cached
            digest.update(Path(file).read_bytes())
    for name, value in function.__globals__.items():
        if isinstance(value, Kernel):
            digest.update(value.function.__qualname__.encode())
        elif isinstance(value, int | float):
            digest.update(f"{name}={value}".encode())
    return digest.hexdigest()[:10]
