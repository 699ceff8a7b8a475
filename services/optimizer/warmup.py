"""Compiles methods, or loads them from the cache, while no job's clock runs."""

import contextlib
import threading
from concurrent.futures import Future, wait
from pathlib import Path

from services.optimizer.kernels.jit import cache_folder
from services.optimizer.methods import METHODS, load, module_name
from shared.algorithms import AUTO_METHODS, LATE

_CORE = ("construct", "fleet", "lns")
_compilations: dict[str, Future[None]] = {}
_lock = threading.Lock()


def is_cached(algorithm: str = "auto") -> bool:
    """Whether `warm_up` will only have to load the kernels."""
    return all((marker := _marker(m)) and marker.exists() for m in _methods_of(algorithm))


def warm_up(algorithm: str = "auto") -> None:
    """Make ready every method that a job of this algorithm starts with."""
    for method in _methods_of(algorithm):
        compilation, is_new = _compilation(method)
        if is_new:
            _compile(method, compilation)
        compilation.result()


def compile_all() -> None:
    """Fill the cache with every method, for an image that should never have to compile."""
    for method in METHODS:
        is_ready(method, None)


def is_ready(method: str, patience: float | None) -> bool:
    """Whether `method` can run within `patience` seconds. If not, it compiles in the background."""
    compilation, is_new = _compilation(method)
    if is_new:
        threading.Thread(target=_compile, args=(method, compilation), daemon=True).start()
    if not wait([compilation], patience).done:
        return False
    compilation.result()
    return True


def _methods_of(algorithm: str) -> tuple[str, ...]:
    if algorithm == "auto":
        return (*_CORE, *(method for method, joins_at in AUTO_METHODS.items() if joins_at < LATE))
    return _CORE if algorithm == "lns" else ("construct", algorithm)


def _compilation(method: str) -> tuple[Future[None], bool]:
    module_name(method)
    with _lock:
        is_new = method not in _compilations
        return _compilations.setdefault(method, Future()), is_new


def _compile(method: str, compilation: Future[None]) -> None:
    try:
        load(method).warm_up()
    except Exception as error:
        compilation.set_exception(error)
        return
    if marker := _marker(method):
        with contextlib.suppress(OSError):
            marker.touch()
    compilation.set_result(None)


def _marker(method: str) -> Path | None:
    folder = cache_folder(module_name(method))
    return folder and folder / "compiled"
