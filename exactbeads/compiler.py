"""Run a module of plain Python kernels through numba, on demand.

Kernels allocate nothing and import no numba, so the same source runs interpreted on lists (of floats or of
Reals) and compiled on arrays. Small inputs never come here.
"""

import hashlib
import logging
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any

_log = logging.getLogger("exactbeads")
_lock = threading.Lock()
_dispatchers: dict[tuple[FunctionType, bool], Any] = {}
_compiled: dict[FunctionType, Any] = {}


def is_loaded(kernel: Callable[..., Any]) -> bool:
    return kernel in _compiled


def is_compiling() -> bool:
    return _lock.locked()


def compiled(kernel: Any, arguments: tuple[Any, ...], poll: Callable[[], None] | None = None) -> Any:
    """The kernel as machine code. Every call must pass arguments of exactly these types.

    The compiler runs in another thread, so that `poll` can end the wait by raising.
    """
    if kernel not in _compiled:
        failures: list[BaseException] = []
        finished = threading.Event()  # not Thread.join, which loses track of the thread when Ctrl-C ends it

        def work() -> None:
            try:
                with _lock:
                    _compiled[kernel] = _compile(kernel, arguments)
            except BaseException as failure:
                failures.append(failure)
            finished.set()

        threading.Thread(target=work, name="exactbeads compiler").start()
        while not finished.wait(0.05):
            if poll:
                poll()
        if failures:
            raise failures[0]
    return _compiled[kernel]


def _compile(kernel: FunctionType, arguments: tuple[Any, ...]) -> Any:
    import numba
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, started: Any) -> None:
            if started.data["dispatcher"] is dispatcher:
                name = kernel.__name__.replace("_", " ")
                _log.info("Compiling the fast path (%s). This takes a few seconds, once.", name)

        def on_end(self, ended: Any) -> None:
            """Nothing to say."""

    dispatcher = _dispatcher(kernel, entry=True)
    with event.install_listener("numba:compile", Announcer()):
        # The entry point itself skips type dispatch, which is slow for tuples of buffers.
        return dispatcher.compile(tuple(map(numba.typeof, arguments)))


def _dispatcher(function: FunctionType, entry: bool = False) -> Any:
    """A jitted copy of the function that calls jitted copies of the functions it names."""
    import numba

    if (function, entry) not in _dispatchers:
        scope = dict(function.__globals__)
        sources = {function.__module__}
        for name in function.__code__.co_names:
            if isinstance(callee := scope.get(name), FunctionType):
                scope[name] = _dispatcher(callee)
                sources.add(scope[name].py_func.__qualname__)
        copy = FunctionType(function.__code__, scope, function.__name__, function.__defaults__)
        # numba's cache watches only the caller's file; the name makes it notice a changed callee too.
        digest = hashlib.sha256(Path(sys.modules[function.__module__].__file__ or "").read_bytes())
        digest.update(" ".join(sorted(sources)).encode())
        copy.__qualname__ = f"{function.__name__}_{digest.hexdigest()[:12]}"
        # Without the runtime there is no reference counting, which would cost more than the kernels' work.
        options: dict[str, Any] = {"_nrt": False, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        options["no_cpython_wrapper"] = not entry  # wrappers are most of the time that compiling takes
        try:
            _dispatchers[function, entry] = numba.njit(cache=entry, **options)(copy)
        except RuntimeError:  # no folder is writable, so compile afresh in each run
            _dispatchers[function, entry] = numba.njit(**options)(copy)
    return _dispatchers[function, entry]
