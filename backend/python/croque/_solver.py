"""Stand-ins for ``cp_model.CpSolver``."""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from croque import _ortools
from croque._ortools import cp_model, cp_model_helper
from croque._parameters import InvalidParameterError, Options, request_of
from croque._process import Event, Process, on_interrupt

if TYPE_CHECKING:
    from typing_extensions import Self


class CpSolver(cp_model.CpSolver):
    """``cp_model.CpSolver``, with Croque doing the solving. Each solve has a process, which ends with it.

    Attributes:
        options: Croque's own, beside CP-SAT's ``parameters``.
        early_end: names the rule that has ended the last solve, as in "stalled", or is None.
    """

    _is_warm = False

    def __init__(self, options: Options | None = None) -> None:
        super().__init__()
        self.options = options or Options()
        self.early_end: str | None = None
        # Threads or callbacks may run several solves at once, and each needs a process to itself.
        self._busy: list[Process] = []
        self._idle: list[Process] = []

    def solve(
        self, model: cp_model.CpModel, solution_callback: cp_model.CpSolverSolutionCallback | None = None
    ) -> cp_model_helper.CpSolverStatus:
        """Solve a model, and show each solution to the callback.

        Raises:
            NotImplementedError: a parameter asks for what Croque cannot give.
            CroqueError: the binary could not be run, has failed, or cannot honour the options on this model.
        """
        _ortools.store(self, None)
        try:
            fields = self._ask(model, solution_callback)
        except InvalidParameterError as error:
            fields = _invalid(str(error))
        self.early_end = fields.pop("early_end", None)
        _ortools.store(self, _ortools.response_from(fields))
        return cp_model_helper.CpSolverStatus(fields["status"])

    def stop_search(self) -> None:
        """Stop the solve in hand. Any thread may call this."""
        for process in self._busy.copy():
            process.stop()

    def _ask(self, model: cp_model.CpModel, callback: cp_model.CpSolverSolutionCallback | None) -> Event:
        request = request_of(self.parameters, self.options)
        request["solve"] |= {
            "warm": self._is_warm,
            "tells_solutions": callback is not None,
            "tells_bounds": self.best_bound_callback is not None,
        }
        log: list[str] = []
        if self.parameters.log_search_progress:
            self._log("Parameters: " + " ".join(str(self.parameters).split()), log)
        listeners: dict[str, Callable[[Any], object]] = {"log": lambda line: self._log(line, log)}
        if self.best_bound_callback is not None:
            tell_bound = self.best_bound_callback
            listeners["bound"] = lambda bound: tell_bound(float(bound))
        with contextlib.ExitStack() as stack:
            process = stack.enter_context(self._process())
            if self.parameters.catch_sigint_signal:
                stack.enter_context(on_interrupt(process.stop))
            if callback is not None:
                show = stack.enter_context(_ortools.calling(callback, process.stop))
                listeners["solution"] = lambda fields: show(_ortools.response_from(fields))
            last = process.ask({"ask": "solve", **request}, _ortools.bytes_of(model), listeners)
        if "invalid" in last:
            # A program that asks CP-SAT for the cause would be told none.
            if not model.validate():
                warnings.warn(f"croque: {last['invalid']}", RuntimeWarning, stacklevel=3)
            return _invalid(last["invalid"])
        return {**last["response"], "solve_log": "".join(log)}

    @contextlib.contextmanager
    def _process(self) -> Iterator[Process]:
        process = self._take_idle() or Process()
        self._busy.append(process)
        try:
            yield process
        finally:
            self._busy.remove(process)
            if self._is_warm and not self._idle:
                self._idle.append(process)
            else:
                process.close()

    def _take_idle(self) -> Process | None:
        try:
            process = self._idle.pop()
        except IndexError:
            return None
        if process.is_alive:
            process.prepare()
            return process
        process.close()
        return None

    def _log(self, line: str, log: list[str]) -> None:
        line = self.parameters.log_prefix + line
        if self.parameters.log_to_stdout:
            print(line, flush=True)
        if self.parameters.log_to_response:
            log.append(line + "\n")
        if self.log_callback is not None:
            self.log_callback(line)


def _invalid(cause: str) -> Event:
    return {"status": int(cp_model.MODEL_INVALID), "solution_info": cause}


class WarmSolver(CpSolver):
    """A ``CpSolver`` that keeps what it has learnt from one solve to the next.

    In between, the model may gain variables and constraints, and get another objective, hint or assumptions.
    After any other change the solver starts afresh. Its process lasts until ``close``, the end of a ``with``
    block, or the end of the solver itself.
    """

    _is_warm = True

    def close(self) -> None:
        """End the process. A later solve starts afresh."""
        while process := self._take_idle():
            process.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
