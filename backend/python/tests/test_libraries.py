"""CPMpy and PyCSP3."""

from pathlib import Path

import cpmpy as cp
from cpmpy.tools.explain import mus
from programs import output_of

import croque.cpmpy


def test_cpmpy_solves_lists_and_optimises() -> None:
    x = cp.intvar(1, 4, shape=3)
    model = cp.Model(cp.AllDifferent(x), x[0] < x[1])
    assert model.solveAll(solver="croque") == 12
    model.maximize(x[0] - x[2])
    assert model.solve(solver="croque") and x.value().tolist() == [3, 4, 1]
    assert model.status().solver_name == "croque"


def test_cpmpy_keeps_nothing_of_one_call_but_what_was_learnt() -> None:
    x, (low, high, other) = cp.intvar(0, 9), cp.boolvar(shape=3)
    solver = cp.SolverLookup.get("croque", cp.Model(low.implies(x < 3), high.implies(x > 6)))
    assert isinstance(solver, croque.cpmpy.CPM_croque)
    assert not solver.solve(assumptions=[low, other, high])
    assert set(map(str, solver.get_core())) == {str(low), str(high)}
    assert solver.solveAll() == 32
    solver += x > 1
    assert solver.solve(assumptions=[low]) and x.value() == 2
    solver.maximize(x)
    assert solver.solve() and x.value() == 9


def test_cpmpys_own_tools_take_the_solver() -> None:
    x = cp.intvar(0, 9, name="x")
    assert sorted(map(str, mus([x > 6, x != 8, x < 3], solver="croque"))) == ["x < 3", "x > 6"]


def test_pycsp3_reads_the_answers_as_its_own(tmp_path: Path) -> None:
    program = """
from pycsp3 import *
from pycsp3.solvers.external.external import ExternalProcess
import croque.pycsp3

x = VarArray(size=[2, 2], dom=lambda i, j: range(3) if i <= j else None)
colour = Var("red", "grey")
satisfy(AllDifferent(x), x[0][0] < x[0][1], colour != "red")
print("=", croque.pycsp3.solve(sols=ALL, filename="a b.xml").name, n_solutions(), sorted(value(x[1][1], sol=i) for i in range(3)), value(colour))
maximize(x[0][0])
print("=", croque.pycsp3.solve(time_limit=1000, filename="model.xml").name, bound(), x.values)
print("=", ExternalProcess("croque", "croque -p 0").solve(compile()).name)
satisfy(x[0][0] == 2)
print("=", croque.pycsp3.solve().name, status().name, solution())
"""
    assert [line for line in output_of(program, tmp_path).splitlines() if line.startswith("=")] == [
        "= SAT 3 [0, 1, 2] grey",
        "= OPTIMUM 1 [[1, 2], [None, 0]]",
        "= OPTIMUM",
        "= UNSAT UNSAT None",
    ]
