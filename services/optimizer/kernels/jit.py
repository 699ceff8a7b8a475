"""How kernels are compiled and cached."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba

F = TypeVar("F", bound=Callable[..., Any])

# Without its runtime (`_nrt`), numba counts no references to the arrays in a tuple, which would
# cost more than the search itself, and refuses to compile an allocation.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def cache_folder() -> Path | None:
    """Where compiled kernels are kept, or None if that place can't be written.

    numba misses an edit to a callee in another file, so the folder is named after all sources.
    It also keeps installs apart, as numba does.
    """
    here = Path(__file__).resolve().parent
    digest = hashlib.sha256(f"{numba.__version__} {sys.version} {here}".encode())
    for source in sorted(here.glob("*.py")):
        digest.update(source.read_bytes())
    try:
        folder = _cache_root() / digest.hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return folder


def _cache_root() -> Path:
    if chosen := os.environ.get("WEDGEPLAN_CACHE_DIR"):
        return Path(chosen)
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(base or Path.home() / ".cache") / "wedgeplan"


def kernel(function: F) -> F:
    """Compile a function that Python calls."""
    folder = cache_folder()
    if folder is None:
        return numba.njit(**_OPTIONS)(function)
    # numba reads this setting on decoration. Restoring it leaves the host program's own alone.
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = before


def inlined(function: F) -> F:
    """Compile a function that only kernels call. LLVM inlines it, so its arguments are free."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
