"""Questions about a model other than for its solution."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from croque import _ortools
from croque._ortools import cp_model, cp_model_helper
from croque._process import Event, Process, limits


def probe(
    model: cp_model.CpModel,
    *,
    keep: Literal["all", "optimum"] = "all",
    cutoff: float | None = None,
    hint: Mapping[cp_model.IntVar, int] | None = None,
    time_limit: float | None = None,
    workers: int = 1,
) -> cp_model.CpModel:
    """Return a tighter copy of a model, for any solver. Every variable and constraint keeps its index.

    Args:
        model: is left as it is.
        keep: "all" keeps every solution, under any assumptions. "optimum" keeps one best solution under the
            model's own, and may add constraints and a hint.
        cutoff: keeps only the solutions whose objective is at least this good.
        hint: a solution, such as yesterday's, whose objective is a cutoff too. It may be partial.
        time_limit: in seconds. What is proved by then is returned.
        workers: the number of threads, or 0 for one on each core.

    Raises:
        ValueError: the model is invalid.
    """
    if keep not in ("all", "optimum"):
        raise ValueError(f'keep must be "all" or "optimum", not {keep!r}')
    if cutoff is not None and not abs(cutoff) < 2**63 - 1:
        raise ValueError(f"cutoff must be a number within ±2^63, but is {cutoff}")
    request = {
        "keep_optimum": keep == "optimum",
        "cutoff": None if cutoff is None else str(cutoff),
        "hint": None if hint is None else {x.index: int(value) for x, value in hint.items()},
    }
    return _ortools.model_from(_ask(model, time_limit, workers, ask="probe", **request)["model"])


@dataclass(frozen=True)
class Culprit:
    """A constraint, an assumption, or the objective's domain."""

    name: str
    """Its kind and index, with any name that ``with_name`` has given it."""
    text: str
    """What it says, in the names of the variables."""
    constraint: int | None
    """The ``index`` of the constraint, if it is one."""
    assumption: int | None
    """The ``index`` of the assumed literal, if it is one."""

    def __str__(self) -> str:
        return f"{self.name}: {self.text}"


@dataclass(frozen=True)
class Explanation:
    """What ``explain`` has found."""

    status: cp_model_helper.CpSolverStatus
    """Of the model: INFEASIBLE, FEASIBLE, or UNKNOWN if the time ran out first."""
    culprits: tuple[Culprit, ...]
    """They cannot hold together within the variables' domains; or, for ``fix``, the model has a solution without them."""
    minimal: bool
    """Whether each is proved to be needed; or, for ``fix``, that no fewer will do."""

    def __str__(self) -> str:
        return "\n".join(map(str, self.culprits)) or self.status.name


def explain(model: cp_model.CpModel, *, fix: bool = False, time_limit: float | None = None, workers: int = 1) -> Explanation:
    """Name the constraints and assumptions that leave a model without a solution.

    Args:
        model: is left as it is.
        fix: name the fewest to drop, instead of a set that clashes.
        time_limit: in seconds. The smallest set by then is returned.
        workers: the number of threads, or 0 for one on each core.

    Raises:
        ValueError: the model is invalid.
    """
    conflict = _ask(model, time_limit, workers, ask="explain", fix=bool(fix))["conflict"]
    if conflict["status"] == "SAT":
        return Explanation(cp_model.FEASIBLE, (), minimal=False)
    # A set that the limit has left unchecked is no claim.
    if conflict["status"] == "UNKNOWN" or not conflict["confirmed"]:
        return Explanation(cp_model.UNKNOWN, (), minimal=False)
    is_refuted = conflict["status"] == "UNSAT" or conflict["minimal"]
    culprits = tuple(Culprit(**fields) for fields in conflict["culprits"])
    return Explanation(cp_model.INFEASIBLE if is_refuted else cp_model.UNKNOWN, culprits, conflict["minimal"])


def certify(model: cp_model.CpModel, folder: str | os.PathLike[str], *, time_limit: float | None = None, workers: int = 1) -> str:
    """Solve a model, and write into a folder a certificate of the answer, for VeriPB to check.

    Returns:
        What was certified, with the line that VeriPB should print; or "not certified", if the time ran out first.

    Raises:
        CroqueError: the model is invalid, or cannot be certified.
    """
    request = {"ask": "file", "proof": os.fspath(folder) or os.curdir, **limits(time_limit, workers)}
    with _ortools.file_of(model) as path, contextlib.closing(Process()) as process:
        output: str = process.ask({**request, "path": str(path)}, b"", {})["output"]
    claim = re.search(r"^# (certified .*)", output, re.MULTILINE)
    return claim[1] if claim else "not certified"


def _ask(model: cp_model.CpModel, time_limit: float | None, workers: int, **request: Any) -> Event:
    request |= limits(time_limit, workers)
    with contextlib.closing(Process()) as process:
        last = process.ask(request, _ortools.bytes_of(model), {})
    if "invalid" in last:
        raise ValueError(last["invalid"])
    return last
