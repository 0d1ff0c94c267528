"""Runs a kernel as plain Python while the work is small, and compiled by numba once it is not.

Loading numba takes longer than solving a small tree, and the first compilation much longer. Both ways run the same
source on the same arrays, so they can take over from each other between any two calls. Kernels therefore use only
numbers and one-dimensional arrays, allocate nothing, and keep their own stacks, which no deep tree can overflow.
"""

import hashlib
import os
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

Array = Any  # a numpy array, or the memoryview of one
Function = TypeVar("Function", bound=Callable[..., Any])

INTERPRETED_STEPS = 250_000  # about as long as loading the compiled kernels takes
_OPTIONS = {"_nrt": False, "error_model": "numpy"}  # reference counting of the arrays would double the time

_inlined: list[Callable[..., Any]] = []
_lock = threading.Lock()
_compiled = False
_steps_left = INTERPRETED_STEPS


def inlined(function: Function) -> Function:
    """Marks a function that kernels call."""
    _inlined.append(function)
    return function


def use_compiled() -> None:
    global _compiled
    _compiled = True


def slice_steps() -> int:
    """How much a resumable kernel should do in one call, so that time limits are noticed."""
    return 2_000_000 if _compiled else 20_000


def start_job() -> None:
    """A long-lived process calls this between analyses, so that many small ones do not add up to a large one."""
    global _steps_left
    _steps_left = INTERPRETED_STEPS


def charge(steps: float) -> None:
    global _steps_left
    _steps_left -= int(steps)
    if _steps_left < 0:
        use_compiled()


class Kernel:
    """`kernel(steps, *arguments)` runs the function; `steps` estimates its work."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._dispatcher: Callable[..., Any] | None = None

    def __call__(self, steps: float, *arguments: Any) -> Any:
        charge(steps)
        if not _compiled:
            return self._function(*(one.data if isinstance(one, np.ndarray) else one for one in arguments))
        if self._dispatcher is None:
            with _lock:
                self._dispatcher = self._dispatcher or _compile(self._function)
        return self._dispatcher(*arguments)


def _compile(function: Callable[..., Any]) -> Callable[..., Any]:
    import numba
    from numba.extending import register_jitable

    while _inlined:
        register_jitable(forceinline=True, **_OPTIONS)(_inlined.pop())
    folder, usual = _cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder or usual
    try:
        return numba.njit(cache=folder is not None, nogil=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual


def _cache_folder() -> str | None:
    """Named by all the kernels' source, as numba notices changes only in the file of the outermost function."""
    from platformdirs import user_cache_path

    source = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("kernels/*.py")))
    folder = Path(os.environ.get("CUTSET_CACHE") or user_cache_path("cutset")) / hashlib.sha256(source).hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)
