"""The binary as a child process. backend/bridge is the other end of the wire."""

from __future__ import annotations

import contextlib
import functools
import importlib.metadata
import io
import json
import math
import operator
import os
import shutil
import signal
import subprocess
import threading
import warnings
import weakref
from collections.abc import Callable, Iterator, Mapping
from typing import Any

Event = dict[str, Any]
Listeners = Mapping[str, Callable[[Any], object]]

MOST_WORKERS = 10_000  # as for CP-SAT

_LAST_EVENTS = {"response", "model", "conflict", "output", "invalid"}


class CroqueError(RuntimeError):
    """The binary could not be run, or has failed."""


@functools.cache
def _installed_binary() -> str | None:
    # The environment's scripts need not be on the PATH.
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        for file in importlib.metadata.files("croque") or []:
            if file.name in ("croque", "croque.exe") and os.path.isfile(path := str(file.locate())):
                return os.path.normpath(path)
    return None


def binary() -> str:
    """Return the path of the binary: that in CROQUE_BINARY, or the wheel's own, or the one on the PATH."""
    path = os.environ.get("CROQUE_BINARY") or _installed_binary() or shutil.which("croque")
    if path is None:
        raise CroqueError("the croque binary is missing: install the wheel again, or name it in CROQUE_BINARY")
    return path


def limits(time_limit: float | None, workers: int) -> dict[str, object]:
    """Return the fields of a request that limit its time and its threads."""
    if time_limit is not None and not time_limit >= 0:
        raise ValueError(f"time_limit must not be negative, but is {time_limit}")
    if not 0 <= workers <= MOST_WORKERS:
        raise ValueError(f"workers must be between 0 and {MOST_WORKERS}, but is {workers}")
    return {"seconds": None if time_limit is None or math.isinf(time_limit) else float(time_limit), "threads": operator.index(workers)}


def _end(child: subprocess.Popen[bytes]) -> None:
    # It has nothing to save, and so needs no time to wind down.
    child.kill()
    child.wait()
    _hang_up(child)


def _hang_up(child: subprocess.Popen[bytes]) -> None:
    for pipe in (child.stdin, child.stdout):
        if pipe is not None:
            pipe.close()


class Process:
    """A child that answers one request at a time.

    It ends with ``close``, when this object is collected, at exit, and by itself if Python is killed.
    """

    def __init__(self) -> None:
        self._path = binary()
        try:
            self._child = subprocess.Popen([self._path, "bridge"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        except OSError as error:
            raise CroqueError(f"cannot run {self._path}: {error}") from error
        self._finalizer = weakref.finalize(self, _end, self._child)
        assert isinstance(self._child.stdin, io.FileIO) and isinstance(self._child.stdout, io.FileIO)
        self._requests, self._events = self._child.stdin, io.BufferedReader(self._child.stdout)
        # Re-entrant, since a signal's handler may stop the request on the thread that holds it.
        self._lock = threading.RLock()
        self._is_asked = self._is_stopped = False
        _processes.add(self)

    @property
    def is_alive(self) -> bool:
        """Whether it can take a request."""
        return self._finalizer.alive and self._child.poll() is None

    def close(self) -> None:
        """End the child, and wait for it."""
        with self._lock:
            self._is_asked = False
            self._finalizer()

    def disown(self) -> None:
        """Let go of the child of another process, whose pipes a fork has copied."""
        self._lock, self._is_asked = threading.RLock(), False
        if self._finalizer.detach():
            _hang_up(self._child)
            self._child.returncode = 0

    def prepare(self) -> None:
        """Forget any stop that came too late for the last request."""
        self._is_stopped = False

    def stop(self) -> None:
        """Have the request in hand, or the one being prepared, answered at once. Any thread may call this."""
        with self._lock:
            self._is_stopped = True
            if self._is_asked:
                self._send(b'{"ask":"stop"}\n')

    def ask(self, request: Mapping[str, object], model: bytes, listeners: Listeners) -> Event:
        """Return the last event of a request, and give the others to the listeners. Any exception ends the child."""
        try:
            self._send(json.dumps({**request, "size": len(model)}, allow_nan=False).encode() + b"\n" + model)
            self._is_asked = True
            if self._is_stopped:
                self.stop()
            last = self._listen(listeners)
        except BaseException:
            self.close()
            raise
        with self._lock:
            self._is_asked = False
        return last

    def _listen(self, listeners: Listeners) -> Event:
        while (line := self._events.readline()).endswith(b"\n"):
            event: Event = json.loads(line)
            ((kind, content),) = event.items()
            if kind in _LAST_EVENTS:
                return event
            if kind == "failure":
                raise CroqueError(content)
            if kind == "warning":
                warnings.warn(f"croque: {content}", RuntimeWarning, stacklevel=5)
            else:
                listeners[kind](content)
            if kind == "solution":
                with self._lock:
                    if not self._is_stopped:
                        self._send(b'{"ask":"more"}\n')
        raise CroqueError(f"{self._path} has ended without an answer, with the code {self._child.wait()}")

    def _send(self, data: bytes) -> None:
        rest = memoryview(data)
        # A child that has died shows when its answer is read.
        with contextlib.suppress(OSError):
            while rest:
                rest = rest[self._requests.write(rest) :]


_processes: weakref.WeakSet[Process] = weakref.WeakSet()


def _disown_all() -> None:
    for process in list(_processes):
        process.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)


@contextlib.contextmanager
def on_interrupt(stop: Callable[[], None]) -> Iterator[None]:
    """Have Ctrl-C call stop, and only a second one raise KeyboardInterrupt. Python lets only its main thread do that."""
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or usual in (None, signal.SIG_IGN):
        yield
        return

    def interrupted(*_: object) -> None:
        signal.signal(signal.SIGINT, usual)
        stop()

    signal.signal(signal.SIGINT, interrupted)
    try:
        yield
    except CroqueError:
        # A child that is still starting does not survive Ctrl-C.
        if signal.getsignal(signal.SIGINT) is not interrupted:
            raise KeyboardInterrupt from None
        raise
    finally:
        signal.signal(signal.SIGINT, usual)
