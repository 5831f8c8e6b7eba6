"""Stand-ins for ``cp_model.CpSolver``."""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from croque import _ortools
from croque._ortools import cp_model, cp_model_helper
from croque._parameters import InvalidParameterError, request_of
from croque._process import Event, Process, on_interrupt

if TYPE_CHECKING:
    from typing_extensions import Self


class CpSolver(cp_model.CpSolver):
    """``cp_model.CpSolver``, with Croque doing the solving. Each solve has a process, which ends with it."""

    _is_warm = False

    def __init__(self) -> None:
        super().__init__()
        self._process: Process | None = None

    def solve(
        self, model: cp_model.CpModel, solution_callback: cp_model.CpSolverSolutionCallback | None = None
    ) -> cp_model_helper.CpSolverStatus:
        """Solve a model, and show each solution to the callback.

        Raises:
            NotImplementedError: a parameter asks for what Croque cannot give.
            CroqueError: the binary could not be run, or has failed.
        """
        _ortools.store(self, None)
        try:
            fields = self._ask(model, solution_callback)
        except InvalidParameterError as error:
            fields = _invalid(str(error))
        _ortools.store(self, _ortools.response_from(fields))
        return cp_model_helper.CpSolverStatus(fields["status"])

    def stop_search(self) -> None:
        """Stop the solve in hand. Any thread may call this."""
        if (process := self._process) is not None:
            process.stop()

    def _ask(self, model: cp_model.CpModel, callback: cp_model.CpSolverSolutionCallback | None) -> Event:
        request = request_of(self.parameters)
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
            process = self._start()
            if not self._is_warm:
                stack.callback(self._close)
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

    def _start(self) -> Process:
        if self._process is None or not self._process.is_alive:
            self._close()
            self._process = Process()
        self._process.prepare()
        return self._process

    def _close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.close()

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
        self._close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
