"""What Croque offers beyond CP-SAT. The engine's own tests go deeper."""

from pathlib import Path

import pytest
from ortools.sat.python import cp_model
from programs import Collector, queens, ruler

import croque


@pytest.mark.parametrize("kind", [croque.CpSolver, croque.WarmSolver])
@pytest.mark.parametrize(
    ("options", "end"),
    [({"stall": 0.01}, "stalled"), ({"target": -2000.5}, "reached_target"), ({"improvements": 2}, "enough_improvements")],
)
def test_a_rule_stops_the_solve_and_claims_nothing(kind: type[croque.CpSolver], options: dict[str, float], end: str) -> None:
    (model, at), solver, found = ruler(16), kind(croque.Options(**options)), Collector()
    model.maximize(-2.5 * at[-1])
    solver.parameters.num_workers = 1
    assert (solver.solve(model, found), solver.early_end) == (cp_model.FEASIBLE, end)
    assert solver.objective_value >= options.get("target", solver.objective_value)
    assert len(found.solutions) == options.get("improvements", len(found.solutions))


@pytest.mark.parametrize("kind", [croque.CpSolver, croque.WarmSolver])
def test_a_deterministic_time_ends_each_solve_at_the_same_point(kind: type[croque.CpSolver]) -> None:
    (model, at), ends = ruler(16), set()
    model.minimize(at[-1])
    for solver in kind(), kind():
        solver.parameters.num_workers, solver.parameters.interleave_search, solver.parameters.max_deterministic_time = 2, True, 0.05
        assert (solver.solve(model), solver.early_end) == (cp_model.FEASIBLE, "work_done")
        ends.add((solver.objective_value, solver.num_conflicts))
    assert len(ends) == 1


def test_an_option_that_cannot_apply_is_refused() -> None:
    with pytest.raises(croque.CroqueError, match="target"):
        croque.CpSolver(croque.Options(target=3)).solve(queens(6)[0])
    with pytest.raises(ValueError, match="stall"):
        croque.CpSolver(croque.Options(stall=-1)).solve(ruler(4)[0])


def test_diverse_solutions_keep_to_the_gap_and_the_assumptions() -> None:
    (model, at), solver, found = ruler(5), croque.CpSolver(croque.Options(diverse=3)), Collector()
    wide = model.new_bool_var("wide")
    model.add(at[1] > 2).only_enforce_if(wide)
    model.add_assumption(wide)
    solver.parameters.absolute_gap_limit = 2
    assert solver.solve(model, found) == cp_model.FEASIBLE
    assert found.solutions == [tuple(s.values) for s in solver.response_proto.additional_solutions]
    assert len(set(found.solutions)) == 3 and all(solution[1] > 2 for solution in found.solutions)
    assert solver.objective_value == found.objectives[0] >= max(found.objectives) - 2
    model.add(at[1] == 1)
    assert solver.solve(model) == cp_model.INFEASIBLE and list(solver.sufficient_assumptions_for_infeasibility()) == [wide.index]


def test_a_solve_goes_on_from_its_checkpoint_and_refuses_another_models(tmp_path: Path) -> None:
    path, found = tmp_path / "ruler.checkpoint", Collector()
    model, solver = ruler(16)[0], croque.CpSolver(croque.Options(checkpoint=path, improvements=3))
    solver.parameters.num_workers = 1
    solver.solve(model)
    reached, solver.options.improvements = solver.objective_value, 1
    solver.solve(model, found)
    assert found.objectives == [reached]
    saved = path.read_bytes()
    with pytest.raises(croque.CroqueError, match=r"ruler\.checkpoint"):
        solver.solve(ruler(5)[0])
    assert path.read_bytes() == saved


def test_several_workers_can_repeat_their_run() -> None:
    solver, runs = croque.CpSolver(), [Collector(), Collector()]
    solver.parameters.num_workers, solver.parameters.interleave_search = 4, True
    for found in runs:
        assert solver.solve(ruler(8)[0], found) == cp_model.OPTIMAL
    assert runs[0].solutions == runs[1].solutions


@pytest.mark.filterwarnings("ignore:croque. not certified")
def test_a_certificate_is_written_and_described(tmp_path: Path) -> None:
    assert croque.certify(ruler(4)[0], tmp_path) == "certified optimal; veripb should print: s VERIFIED BOUNDS 6 <= obj <= 6"
    assert sorted(file.name for file in tmp_path.iterdir()) == ["model.opb", "proof.pbp"]
    assert croque.certify(ruler(4)[0], tmp_path, time_limit=0) == "not certified"
