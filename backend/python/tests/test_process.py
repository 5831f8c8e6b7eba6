"""Signals, and the life of the child process."""

import os
import signal
from pathlib import Path

import pytest
from ortools.sat.python import cp_model
from programs import Collector, queens, ruler, start

import croque

ENDLESS_SOLVE = """
import croque, programs
solver = croque.{solver}()
solver.parameters.num_workers = 1
solver.parameters.catch_sigint_signal = {catches}
try:
    status = solver.solve(programs.ruler(16)[0], programs.Collector(lambda shown: len(shown.solutions) == 1 and print("solving")))
    print(status.name, solver.solve(programs.ruler(4)[0]).name)
except KeyboardInterrupt:
    print("interrupted")
"""


@pytest.mark.parametrize(
    ("solver", "catches", "send", "printed"),
    [
        ("CpSolver", True, os.kill, "FEASIBLE OPTIMAL\n"),
        ("WarmSolver", True, os.killpg, "FEASIBLE OPTIMAL\n"),
        ("CpSolver", False, os.killpg, "interrupted\n"),
    ],
)
def test_ctrl_c(solver: str, catches: bool, send: object, printed: str, tmp_path: Path) -> None:
    # A shell that runs the tests in the background has them ignore Ctrl-C.
    preamble = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    with start(preamble + ENDLESS_SOLVE.format(solver=solver, catches=catches), tmp_path) as python:
        assert python.stdout.readline() == "solving\n"
        send(python.pid, signal.SIGINT)
        assert python.stdout.read() == printed


def test_the_child_ends_when_python_is_killed(tmp_path: Path) -> None:
    with start(ENDLESS_SOLVE.format(solver="CpSolver", catches=True), tmp_path) as python:
        assert python.stdout.readline() == "solving\n"
        python.kill()
        # The child has the same pipe for its errors, so that ends only with it.
        assert python.stdout.read() == ""


def test_a_fork_has_a_child_of_its_own() -> None:
    model = queens(6)[0]
    with croque.WarmSolver() as solver:
        solver.solve(model)
        processes = solver._idle.copy()
        if (fork := os.fork()) == 0:
            try:
                is_right = solver.solve(queens(3)[0]) == cp_model.INFEASIBLE
                solver.close()
                os._exit(0 if is_right else 1)
            finally:
                os._exit(1)
        assert os.waitpid(fork, 0)[1] == 0
        assert solver.solve(model) == cp_model.OPTIMAL and solver._idle == processes


def test_a_warm_solver_that_is_dropped_ends_its_child() -> None:
    assert croque.WarmSolver().solve(queens(6)[0]) == cp_model.OPTIMAL
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


def test_a_child_that_dies_is_an_error_and_is_replaced() -> None:
    with croque.WarmSolver() as solver:
        with pytest.raises(croque.CroqueError, match="without an answer"):
            solver.solve(ruler(16)[0], Collector(lambda _: solver._busy[0]._child.kill()))
        assert solver.solve(ruler(4)[0]) == cp_model.OPTIMAL


def test_a_missing_binary_is_named(monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    monkeypatch.setenv("CROQUE_BINARY", str(tmp_path / "gone"))
    with pytest.raises(croque.CroqueError, match="gone"):
        croque.CpSolver().solve(cp_model.CpModel())
