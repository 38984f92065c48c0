"""Where spread-out work runs: local threads, a Dask cluster, or any concurrent.futures executor.

The kernels release the interpreter lock, so threads use the cores without copying anything.
"""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from exactbeads.model import limits
from exactbeads.model.errors import InputError, quoted
from exactbeads.model.extras import require
from exactbeads.model.values import whole

T = TypeVar("T")


class Task(Generic[T]):
    def __init__(self, pool: "Pool", work: Callable[..., T], *arguments: Any) -> None:
        self._work, self._arguments = work, arguments
        self._future: Future[T] | None = None
        with suppress(Exception):  # a broken executor refuses new work
            self._future = pool.executor.submit(work, *arguments)

    def result(self, poll: Callable[[], None] | None = None) -> T:
        """Wait for it. Work that was lost is done again here, never taken for done."""
        if self._future is not None:
            finished = threading.Event()
            self._future.add_done_callback(lambda _: finished.set())
            while not finished.wait(0.05):
                if poll:
                    poll()
            with suppress(Exception, CancelledError):
                return self._future.result()
        return self._work(*self._arguments)

    def cancel(self) -> None:
        if self._future is not None:
            self._future.cancel()


@dataclass(frozen=True)
class Pool:
    executor: Executor
    size: int

    @property
    def in_process(self) -> bool:
        return isinstance(self.executor, ThreadPoolExecutor)


@contextmanager
def open_pool(workers: int | None, scheduler: str | None, executor: Any) -> Iterator[Pool | None]:
    """None for one worker. `executor` may also be a Dask client; it is left open."""
    size = None if workers is None else whole(workers, "workers", limits.MAX_WORKERS)
    if scheduler is not None and executor is not None:
        raise InputError("scheduler and executor do not combine; choose one")
    with ExitStack() as stack:
        if scheduler is not None:
            executor = stack.enter_context(_client(scheduler))
        if hasattr(executor, "get_executor"):
            size = size or sum(executor.nthreads().values())
            if not size:
                raise InputError("the cluster has no workers")
            executor = executor.get_executor(pure=False)
            stack.callback(executor.shutdown, wait=False)
        elif executor is None and size and size > 1:
            executor = ThreadPoolExecutor(size, "exactbeads")
            # A worker needs the interpreter between kernel calls, and would wait 5 ms for it each time.
            stack.callback(sys.setswitchinterval, sys.getswitchinterval())
            sys.setswitchinterval(0.0002)
            stack.callback(executor.shutdown, cancel_futures=True, wait=False)
        elif executor is not None and not hasattr(executor, "submit"):
            raise InputError("executor must be a concurrent.futures executor or a Dask client")
        yield None if executor is None else Pool(executor, size or os.cpu_count() or 1)


def _client(address: str) -> Any:
    distributed = require("distributed", "cluster", "a scheduler")
    try:
        return distributed.Client(address, timeout=5, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {quoted(address)}: {error}") from None
