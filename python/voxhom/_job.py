"""Runs work in the C library so that Ctrl-C and progress reach the caller.

Python handles signals on its main thread alone, and ctypes drops an exception that is raised inside
a callback. So the work gets a thread of its own, and the caller waits in plain Python. That thread
owns every C object, so no interrupt can leak one or free it early.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import ExitStack
from ctypes import byref, c_void_p
from functools import partial
from queue import SimpleQueue
from typing import Any, TypeVar

from . import _abi
from ._library import call, spelling

T = TypeVar("T")


class Job:
    """One call of the package: `run` is for the caller's thread, the rest for the work's."""

    def __init__(self, progress: Callable[..., object] | None) -> None:
        self._progress = progress
        self._reports: SimpleQueue[Callable[[], object] | None] = SimpleQueue()
        self._seen = threading.Semaphore(0)
        self._cancelled = False
        self.spelling = spelling.get()
        self._owned = ExitStack()

    def run(self, work: Callable[[], T]) -> T:
        outcome: Future[T] = Future()
        thread = threading.Thread(target=self._work, args=(work, outcome), name="voxhom")
        try:
            thread.start()
            while (report := self._reports.get()) is not None:
                report()
                self._seen.release()
        finally:
            self._cancelled = True
            self._seen.release()
            if thread.is_alive():
                thread.join()
        return outcome.result()

    def _work(self, work: Callable[[], T], outcome: Future[T]) -> None:
        try:
            with self._owned:
                outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)
        self._reports.put(None)

    def report(self, *progress: object) -> bool:
        """Waits until the caller's callback has seen this; returns whether to go on."""
        if self._progress is not None and not self._cancelled:
            self._reports.put(partial(self._progress, *progress))
            self._seen.acquire()
        return not self._cancelled

    def stop_reporting(self) -> None:
        """The work can still be cancelled."""
        self._progress = None

    def step_callback(self, reports: bool = True) -> Any:
        """For the filters and the analyses: reports the name of a step and its fraction."""

        def report(pointer: Any, _context: object) -> bool:
            if not reports:
                return not self._cancelled
            return self.report(pointer.contents.step.decode(), pointer.contents.fraction)

        return _abi.FilterCallback(report)

    def stop_if_cancelled(self) -> None:
        if self._cancelled:
            raise RuntimeError("cancelled")

    def create(self, make: Any, destroy: Any, *arguments: Any) -> c_void_p:
        """Makes a C object that lives until the work ends, as do the callbacks in its arguments."""
        handle = c_void_p()
        call(make, *arguments, byref(handle))
        self._owned.callback(lambda _kept: destroy(handle), arguments)
        return handle
