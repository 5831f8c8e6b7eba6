"""Models and helpers that several tests share."""

import os
import random
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from ortools.sat.python import cp_model

ROOT = Path(__file__).parents[3]
ENDLESS = 1000  # seconds: a limit that no test waits for


class Collector(cp_model.CpSolverSolutionCallback):
    """Keeps the solutions and objectives that it is shown, and calls then after each."""

    def __init__(self, then: Callable[["Collector"], object] = id) -> None:
        super().__init__()
        self.solutions: list[tuple[int, ...]] = []
        self.objectives: list[float] = []
        self.then = then

    def on_solution_callback(self) -> None:
        self.solutions.append(tuple(self.response_proto.solution))
        self.objectives.append(self.objective_value)
        self.then(self)


def queens(n: int) -> tuple[cp_model.CpModel, list[cp_model.IntVar]]:
    model = cp_model.CpModel()
    rows = [model.new_int_var(0, n - 1, f"q{i}") for i in range(n)]
    for slope in (-1, 0, 1):
        model.add_all_different(q + slope * i for i, q in enumerate(rows))
    return model, rows


def ruler(marks: int) -> tuple[cp_model.CpModel, list[cp_model.IntVar]]:
    """Return the shortest Golomb ruler's model. With 16 marks, solutions come at once and no proof ever does."""
    model = cp_model.CpModel()
    at = [model.new_int_var(0, marks**3 if i else 0, f"m{i}") for i in range(marks)]
    for i in range(1, marks):
        model.add(at[i - 1] < at[i])
    model.add_all_different(at[j] - at[i] for j in range(marks) for i in range(j))
    model.minimize(at[-1])
    return model, at


def solutions_of(solver: cp_model.CpSolver, model: cp_model.CpModel) -> list[tuple[int, ...]]:
    solver.parameters.enumerate_all_solutions = True
    found = Collector()
    status = solver.solve(model, found)
    solver.parameters.clear_enumerate_all_solutions()
    assert status == (cp_model.OPTIMAL if found.solutions else cp_model.INFEASIBLE)
    return sorted(found.solutions)


def peer() -> cp_model.CpSolver:
    """Return CP-SAT, without the presolve that is the usual source of its own faults."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.cp_model_presolve = 1, False
    return solver


class Grower:
    """Adds random variables and constraints to a small model."""

    def __init__(self, seed: int) -> None:
        self.random, self.model = random.Random(seed), cp_model.CpModel()
        self.ints = [self.model.new_int_var(-1, 3, "") for _ in range(3)]
        self.bools = [self.model.new_bool_var("") for _ in range(3)]
        self.intervals = [self.model.new_optional_fixed_size_interval_var(x, 2, self.literal(), "") for x in self.ints]

    def literal(self) -> cp_model.LiteralT:
        chosen = self.random.choice(self.bools)
        return self.random.choice([chosen, ~chosen])

    def sum(self) -> cp_model.LinearExpr:
        return sum(self.random.randint(-2, 3) * x for x in self.random.sample(self.ints + self.bools, 3)) + self.ints[0]

    def grow(self) -> None:
        model, some = self.model, self.random.sample(self.ints, 3)
        if len(self.bools) < 5 and self.random.random() < 0.3:
            self.bools.append(model.new_bool_var(""))
        self.random.choice(
            [
                lambda: model.add(self.sum() <= self.random.randint(0, 5)),
                lambda: model.add(self.sum() != self.random.randint(0, 5)),
                lambda: model.add_bool_or(self.literal(), self.literal()),
                lambda: model.add_all_different(some),
                lambda: model.add_max_equality(some[0], some[1:]),
                lambda: model.add_multiplication_equality(some[0], some[1:]),
                lambda: model.add_element(some[0], [some[1], 2, some[1] + 1], some[2]),
                lambda: model.add_forbidden_assignments(some[:2], [(0, 1), (2, 2), (3, -1)]),
                lambda: model.add_no_overlap(self.random.sample(self.intervals, 2)),
                lambda: model.add_cumulative(self.intervals, [1, 2, 2], 3),
            ]
        )().only_enforce_if([self.literal() for _ in range(self.random.randint(0, 2))])

    def set_objective(self) -> None:
        self.random.choice([self.model.minimize, self.model.maximize])(self.sum() * self.random.choice([1, 1, 0.25]) + 3)


def start(program: str, folder: Path) -> subprocess.Popen[str]:
    """Run a program in a Python and a process group of its own, with the binary on its PATH."""
    (folder / "program.py").write_text(program)
    env = os.environ | {
        "PYTHONPATH": os.pathsep.join([str(ROOT / "backend/python"), str(Path(__file__).parent)]),
        "PATH": os.path.dirname(os.environ["CROQUE_BINARY"]) + os.pathsep + os.environ["PATH"],
        "MZN_SOLVER_PATH": str(folder),
    }
    return subprocess.Popen(
        [sys.executable, "-u", "program.py"],
        cwd=folder,
        env=env,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    )


def output_of(program: str, folder: Path) -> str:
    with start(program, folder) as python:
        output, _ = python.communicate()
    assert python.returncode == 0, output
    return output
