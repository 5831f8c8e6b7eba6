"""Croque as a solver of PyCSP3, whose own ``solve`` takes only the two that it comes with."""

from __future__ import annotations

import collections
import contextlib
import os
import re
from typing import Any

import pycsp3
from lxml import etree
from pycsp3.classes.entities import EVar, VarEntities
from pycsp3.classes.main.variables import Variable, VariableInteger
from pycsp3.solvers.solver import Instantiation, SolverProcess

from croque._process import Process, limits, on_interrupt

__all__ = ["solve"]

_STATUSES = {"SATISFIABLE": pycsp3.SAT, "OPTIMUM FOUND": pycsp3.OPTIMUM, "UNSATISFIABLE": pycsp3.UNSAT}


def solve(*, time_limit: float | None = None, workers: int = 0, sols: Any = None, seed: int = 0, filename: str | None = None) -> Any:
    """Solve the current model, and return its status. Then ``value``, ``values``, ``bound`` and the like work as usual.

    Args:
        time_limit: in seconds.
        workers: the number of threads, or 0 for one on each core.
        sols: how many solutions of a satisfaction problem to find, or ``ALL``.
        seed: starts the random choices.
        filename: where PyCSP3 writes the instance.
    """
    if not (sols is None or sols is pycsp3.ALL or (isinstance(sols, int) and sols > 0)):
        raise ValueError(f"sols must be a positive number or ALL, not {sols!r}")
    request = {"ask": "file", "seed": seed, "solutions": 0 if sols is pycsp3.ALL else sols, **limits(time_limit, workers)}
    path, _ = pycsp3.compile(filename)
    if sols is not None:
        _declare_holes(path)
    with contextlib.closing(Process()) as process, on_interrupt(process.stop):
        output = process.ask({**request, "path": os.path.abspath(path)}, b"", {})["output"]
    # The functions that tell of the last solve read this.
    solver = pycsp3._solver = SolverProcess(name="croque", command="croque", cp="")
    claims = re.findall(r"^s (.*)", output, re.MULTILINE)
    solver.status = _STATUSES.get(claims[-1], pycsp3.UNKNOWN)
    solutions = [etree.fromstring(text) for text in re.findall(r"^v (.*)", output, re.MULTILINE)]
    solver.n_solutions = len(solutions)
    if solutions:
        solver.last_solution = _record(solutions)
        costs = tuple(map(int, solutions[-1].get("cost", "").split()))
        solver.bound = costs[0] if len(costs) == 1 else costs or None
    return solver.status


def _declare_holes(path: str) -> None:
    """PyCSP3 may write the holes of an array as variables, whose values would make one solution count as several."""
    instance = etree.parse(path, etree.XMLParser(huge_tree=True))
    for array in instance.iterfind("variables/array"):
        cells = _variables_of(array.get("id") + "[]")
        if all(x is not None for x in cells):
            continue
        names = collections.defaultdict(list)
        for x in cells:
            if x is not None:
                names[str(x.dom)].append(x.id)
        array.text, array[:] = None, []
        for domain, sharers in names.items():
            etree.SubElement(array, "domain", {"for": " ".join(sharers)}).text = domain
    instance.write(path)


def _variables_of(reference: str) -> list[Any]:
    """Return a variable, or the cells of a whole array with None for each hole."""
    item = VarEntities.get_item_with_name(reference)
    return [item.variable] if isinstance(item, EVar) else list(pycsp3.flatten(item.variables, keep_none=True))


def _record(solutions: list[Any]) -> Instantiation:
    """Give the variables their values in each solution."""
    variables = [x for reference in solutions[-1][0].text.split() for x in _variables_of(reference)]
    last = []
    columns = zip(*(solution[1].text.split() for solution in solutions), strict=True)
    for x, texts in zip(variables, columns, strict=True):
        if x is not None:
            x.values = list(map(int, texts)) if isinstance(x, VariableInteger) else list(texts)
            x.value = x.values[-1]
        last.append(texts[-1] if x is None else x.value)
    for array in Variable.arrays:
        _values_of(array)
    return Instantiation(solutions[-1], variables, last, etree.tostring(solutions[-1], encoding="unicode"))


def _values_of(item: Any) -> Any:
    """Return the values of a variable or an array, and leave them in each array's ``values``."""
    if item is None or isinstance(item, Variable):
        return getattr(item, "value", None)
    item.values = [_values_of(part) for part in item]
    return item.values
