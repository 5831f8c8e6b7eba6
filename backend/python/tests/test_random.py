"""Random programs give the same solutions and optima as CP-SAT, directly and after a probe.

CROQUE_SEEDS, as in "0-5000", asks for more rounds.
"""

import os

import pytest
from ortools.sat.python import cp_model
from random_programs import KINDS, add_objective, random_program

import croque

Solution = tuple[int, ...]

FIRST_SEED, END_SEED = map(int, os.environ.get("CROQUE_SEEDS", f"0-{2 * len(KINDS)}").split("-"))


class Collector(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: cp_model.CpModel) -> None:
        super().__init__()
        self.variables = [model.get_int_var_from_proto_index(i) for i in range(len(model.proto.variables))]
        self.solutions: list[Solution] = []

    def on_solution_callback(self) -> None:
        self.solutions.append(tuple(map(self.value, self.variables)))


def with_one_worker(solver: cp_model.CpSolver) -> cp_model.CpSolver:
    solver.parameters.num_workers = 1
    return solver


def all_solutions(solver: cp_model.CpSolver, model: cp_model.CpModel) -> set[Solution]:
    collector = Collector(model)
    solver.parameters.enumerate_all_solutions = True
    status = with_one_worker(solver).solve(model, collector)
    assert status == (cp_model.OPTIMAL if collector.solutions else cp_model.INFEASIBLE), solver.solution_info()
    return set(collector.solutions)


def cpsat_accepts(model: cp_model.CpModel, solution: Solution) -> bool:
    fixed = model.clone()
    for index, value in enumerate(solution):
        fixed.add(fixed.get_int_var_from_proto_index(index) == value)
    return with_one_worker(cp_model.CpSolver()).solve(fixed) == cp_model.OPTIMAL


def assert_cpsat_agrees(model: cp_model.CpModel, solutions: set[Solution]) -> None:
    """CP-SAT's enumeration loses some solutions of enforced divisions, so it is asked again about each that is in dispute."""
    for disputed in solutions ^ all_solutions(cp_model.CpSolver(), model):
        assert cpsat_accepts(model, disputed) == (disputed in solutions), disputed


def best_objective(model: cp_model.CpModel, solutions: set[Solution]) -> float:
    if model.proto.has_objective():
        goal, factor = model.proto.objective, model.proto.objective.scaling_factor or 1
        is_maximum = factor < 0
    else:
        goal, factor = model.proto.floating_point_objective, 1
        is_maximum = goal.maximize
    values = [factor * (goal.offset + sum(c * s[x] for c, x in zip(goal.coeffs, goal.vars, strict=True))) for s in solutions]
    return max(values) if is_maximum else min(values)


@pytest.mark.parametrize("seed", range(FIRST_SEED, END_SEED))
def test_a_random_program_means_the_same_as_for_cpsat(seed: int) -> None:
    program = random_program(seed)
    model = program.model
    solutions = all_solutions(croque.CpSolver(), model)
    assert_cpsat_agrees(model, solutions)
    assert_cpsat_agrees(croque.probe(model, workers=1), solutions)
    if not solutions:
        return

    add_objective(program)
    optimum = pytest.approx(best_objective(model, solutions), abs=1e-6)
    tightened = croque.probe(model, keep="optimum", workers=1)
    for solver, solved in [(croque.CpSolver(), model), (cp_model.CpSolver(), tightened)]:
        assert with_one_worker(solver).solve(solved) == cp_model.OPTIMAL
        assert solver.objective_value == optimum
