"""All that rests on the inner workings of OR-Tools, which change from release to release."""

from __future__ import annotations

import contextlib
import tempfile
import weakref
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, cast

from croque._process import CroqueError

try:
    from ortools.sat.python import cp_model, cp_model_helper
    from ortools.sat.python.cp_model_helper import CpSolverResponse, ResponseHelper, SatParameters
except ImportError as error:
    raise ImportError("this part of croque needs OR-Tools 9.15 or later: pip install 'ortools>=9.15'") from error

__all__ = ["CpSolverResponse", "SatParameters", "cp_model", "cp_model_helper"]


@contextlib.contextmanager
def file_of(model: cp_model.CpModel) -> Iterator[Path]:
    """Yield a temporary file that has a model in the binary form."""
    if not isinstance(model, cp_model.CpModel):
        raise TypeError(f"expected a CpModel, not {type(model).__name__}")
    with tempfile.TemporaryDirectory(prefix="croque-") as folder:
        path = Path(folder, "model.pb")
        if not model.export_to_file(str(path)):
            raise CroqueError(f"cannot write the model to {path}")
        yield path


def bytes_of(model: cp_model.CpModel) -> bytes:
    """Return a model in the binary form. OR-Tools writes that only to a file, and its text form takes eight times as long."""
    with file_of(model) as path:
        return path.read_bytes()


def model_from(text: str) -> cp_model.CpModel:
    """Return the model that has this text form."""
    model = cp_model.CpModel()
    if not model.proto.parse_text_format(text):
        raise CroqueError("OR-Tools cannot read the model that croque has written")
    model.rebuild_constant_map()
    return model


def response_from(fields: Mapping[str, Any]) -> CpSolverResponse:
    """Return the response that has these fields."""
    response = CpSolverResponse()
    for name, value in fields.items():
        if name == "status":
            response.status = cp_model_helper.CpSolverStatus(value)
        elif name == "additional_solutions":
            for values in value:
                response.additional_solutions.add().values.extend(values)
        elif name == "tightened_variables":
            for ends in value:
                response.tightened_variables.add().domain.extend(ends)
        elif isinstance(value, list):
            getattr(response, name).extend(value)
        else:
            setattr(response, name, value)
    return response


def store(solver: cp_model.CpSolver, response: CpSolverResponse | None) -> None:
    """Make a response the one that the solver's own methods read."""
    solver._CpSolver__response = response  # type: ignore[attr-defined]


# The native methods of a callback that read a field of the response.
_FIELDS = {
    "ObjectiveValue": "objective_value",
    "BestObjectiveBound": "best_objective_bound",
    "WallTime": "wall_time",
    "UserTime": "user_time",
    "DeterministicTime": "deterministic_time",
    "NumBooleans": "num_booleans",
    "NumConflicts": "num_conflicts",
    "NumBranches": "num_branches",
    "NumBinaryPropagations": "num_binary_propagations",
    "NumIntegerPropagations": "num_integer_propagations",
}


def _readers(latest: Callable[[], CpSolverResponse]) -> dict[str, Callable[..., object]]:
    """Return stand-ins for the native methods of a callback, which can only read a response of CP-SAT's own."""

    def reader(field: str) -> Callable[[], object]:
        return lambda: getattr(latest(), field)

    return {name: reader(field) for name, field in _FIELDS.items()} | {
        "HasResponse": lambda: True,
        "Response": latest,
        "Value": lambda expression: ResponseHelper.value(latest(), expression),
        "FloatValue": lambda expression: ResponseHelper.float_value(latest(), expression),
        "BooleanValue": lambda literal: ResponseHelper.boolean_value(latest(), literal),
        "SolutionIntegerValue": lambda index: latest().solution[index] if index >= 0 else -latest().solution[~index],
        "SolutionBooleanValue": lambda index: latest().solution[max(index, ~index)] == (index >= 0),
    }


@contextlib.contextmanager
def calling(callback: cp_model.CpSolverSolutionCallback, stop: Callable[[], None]) -> Iterator[Callable[[CpSolverResponse], None]]:
    """Yield a function that shows a callback a solution. As with CP-SAT, it can still read the last one afterwards."""
    native = cp_model.CpSolverSolutionCallback
    shown: list[CpSolverResponse] = []  # the last solution, once there is one

    def hide(methods: Mapping[str, Callable[..., object]]) -> None:
        # A method that the user's class defines comes before the native one, and must come before ours.
        vars(callback).update({name: ours for name, ours in methods.items() if getattr(type(callback), name) is getattr(native, name)})

    def show(response: CpSolverResponse) -> None:
        if not shown:
            hide(_readers(lambda: shown[0]) | {"StopSearch": stop})
        shown[:] = [response]
        callback.OnSolutionCallback()

    try:
        yield show
    finally:
        if shown:
            vars(callback).pop("StopSearch", None)
            hide(_readers(_unless_superseded(callback, shown[0])))


def _unless_superseded(callback: cp_model.CpSolverSolutionCallback, ours: CpSolverResponse) -> Callable[[], CpSolverResponse]:
    """Return a function that gives our response, until CP-SAT itself shows the callback one."""
    owner, native = weakref.ref(callback), cast("Callable[[object], CpSolverResponse]", cp_model_helper.SolutionCallback.Response)

    def theirs() -> CpSolverResponse:
        return native(owner())

    before = theirs().wall_time
    return lambda: ours if theirs().wall_time == before else theirs()
