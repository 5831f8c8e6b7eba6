"""``croque.CpSolver`` answers as ``cp_model.CpSolver`` does."""

import itertools
import threading

import pytest
from ortools.sat.python import cp_model
from programs import ENDLESS, Collector, Grower, peer, queens, ruler, solutions_of

import croque


def solver_with(**parameters: object) -> croque.CpSolver:
    solver = croque.CpSolver()
    solver.parameters.num_workers = 1
    for name, value in parameters.items():
        setattr(solver.parameters, name, value)
    return solver


@pytest.mark.parametrize("seed", range(25))
def test_random_programs_have_the_solutions_and_optima_of_cp_sat(seed: int) -> None:
    grower = Grower(seed)
    for _ in range(4):
        grower.grow()
    wanted = solutions_of(peer(), grower.model)
    assert solutions_of(croque.CpSolver(), grower.model) == wanted
    assert solutions_of(peer(), croque.probe(grower.model)) == wanted
    grower.set_objective()
    theirs, ours, after = peer(), croque.CpSolver(), peer()
    assert theirs.solve(grower.model) == ours.solve(grower.model) == after.solve(croque.probe(grower.model, keep="optimum"))
    if wanted:
        assert theirs.objective_value == ours.objective_value == ours.best_objective_bound == after.objective_value


def test_a_satisfied_model_is_optimal_and_shown_once() -> None:
    (model, rows), solver, found = queens(8), croque.CpSolver(), Collector()
    assert solver.solve(model, found) == cp_model.OPTIMAL
    assert found.solutions == [tuple(solver.value(q) for q in rows)]
    assert solver.value(2 * rows[0] - rows[1]) == 2 * found.solutions[0][0] - found.solutions[0][1]


def test_an_empty_model_has_its_one_solution() -> None:
    assert solutions_of(croque.CpSolver(), cp_model.CpModel()) == [()]


def test_the_older_names_work() -> None:
    (model, rows), solver = queens(6), croque.CpSolver()
    seen = []
    status = solver.SearchForAllSolutions(model, Collector(lambda shown: seen.append(shown.Value(rows[0]))))
    assert (solver.StatusName(status), sorted(seen)) == ("OPTIMAL", [1, 2, 3, 4])


def test_a_callback_reads_each_improvement_and_can_be_used_again() -> None:
    model, at = ruler(6)
    flag = model.new_bool_var("flag")
    model.add(flag == 1)

    def read(shown: Collector) -> None:
        assert shown.best_objective_bound <= shown.objective_value == shown.value(at[-1]) == shown.SolutionIntegerValue(at[-1].index)
        assert shown.boolean_value(flag) and not shown.boolean_value(~flag) and not shown.SolutionBooleanValue((~flag).index)
        assert shown.wall_time > 0 and shown.float_value(0.5 * flag) == 0.5

    found = Collector(read)
    for solver in (solver_with(), peer(), solver_with()):
        found.objectives.clear()
        assert solver.solve(model, found) == cp_model.OPTIMAL
        assert all(a > b for a, b in itertools.pairwise(found.objectives)) and found.objectives[-1] == solver.objective_value
        assert found.value(at[-1]) == solver.objective_value
        model.add(at[-1] > found.value(at[-1]))


def test_a_callback_may_solve_with_the_same_solver() -> None:
    solver, inner = solver_with(), list[object]()
    assert solver.solve(queens(6)[0], Collector(lambda _: inner.append(solver.solve(queens(3)[0])))) == cp_model.OPTIMAL
    assert inner == [cp_model.INFEASIBLE]


def test_statistics_and_bounds_are_reported() -> None:
    solver, bounds = solver_with(), list[float]()
    solver.best_bound_callback = bounds.append
    solver.solve(ruler(7)[0])
    assert bounds == sorted(set(bounds)) and 0 < bounds[-1] <= 25 == solver.best_objective_bound
    assert min(solver.num_conflicts, solver.num_branches, solver.num_integer_propagations, solver.wall_time) > 0
    assert "objective: 25" in solver.response_stats()


def test_no_solution_comes_after_a_callback_has_stopped_the_search() -> None:
    solver = solver_with(enumerate_all_solutions=True)
    found = Collector(lambda shown: len(shown.solutions) == 5 and shown.stop_search())
    assert solver.solve(queens(8)[0], found) == cp_model.FEASIBLE
    assert len(found.solutions) == 5 and tuple(solver.response_proto.solution) == found.solutions[-1]


def test_another_thread_stops_the_search() -> None:
    solver, has_solution = solver_with(), threading.Event()
    stopper = threading.Thread(target=lambda: has_solution.wait(ENDLESS) and solver.stop_search())
    stopper.start()
    found = Collector(lambda _: has_solution.set())
    assert solver.solve(ruler(16)[0], found) == cp_model.FEASIBLE
    stopper.join()
    assert solver.best_objective_bound < solver.objective_value <= found.objectives[-1]
    solver.stop_search()
    assert solver.solve(ruler(4)[0]) == cp_model.OPTIMAL


def test_the_exception_of_a_callback_reaches_the_caller() -> None:
    solver = solver_with()
    with pytest.raises(ZeroDivisionError):
        solver.solve(ruler(16)[0], Collector(lambda _: 1 / 0))
    assert solver.solve(ruler(4)[0]) == cp_model.OPTIMAL


@pytest.mark.parametrize("has_objective", [False, True])
def test_a_core_has_only_assumptions_that_clash(has_objective: bool) -> None:
    model, solver = cp_model.CpModel(), solver_with()
    x, (low, even, short) = model.new_int_var(0, 9, "x"), (model.new_bool_var("") for _ in range(3))
    model.add(x < 3).only_enforce_if(low)
    model.add(x > 6).only_enforce_if(~short)
    model.add_assumptions([even, low, ~short, low])
    if has_objective:
        model.maximize(x)
    assert solver.solve(model) == cp_model.INFEASIBLE
    assert list(solver.sufficient_assumptions_for_infeasibility()) == [low.index, (~short).index]
    model.clear_assumptions()
    model.add_assumption(low)
    assert solver.solve(model) == cp_model.OPTIMAL
    assert solver.value(x) == 2 if has_objective else solver.value(x) < 3


def test_limits_end_a_solve_without_a_claim() -> None:
    model = ruler(16)[0]
    assert solver_with(max_time_in_seconds=0).solve(model) == cp_model.UNKNOWN
    assert solver_with(max_time_in_seconds=0.2).solve(model) in (cp_model.UNKNOWN, cp_model.FEASIBLE)
    found = Collector()
    assert solver_with(stop_after_first_solution=True).solve(model, found) == cp_model.FEASIBLE
    assert len(found.solutions) == 1
    with pytest.warns(RuntimeWarning, match="memory"):
        assert solver_with(max_memory_in_mb=1).solve(model) in (cp_model.UNKNOWN, cp_model.FEASIBLE)


@pytest.mark.parametrize(("gap", "allowed"), [("absolute_gap_limit", 2000), ("relative_gap_limit", 0.01)])
def test_a_gap_is_on_the_objective_as_the_modeller_has_it(gap: str, allowed: float) -> None:
    (model, at), solver = ruler(16), solver_with(**{gap: allowed})
    model.maximize(200_000 - 2.5 * at[-1])
    assert solver.solve(model) == cp_model.OPTIMAL
    assert 0 < solver.best_objective_bound - solver.objective_value <= 2000


def test_hints_can_be_fixed() -> None:
    (model, rows), solver = queens(6), solver_with(fix_variables_to_their_hinted_value=True)
    model.add_hint(rows[0], 3)
    assert solutions_of(solver, model) == [(3, 0, 4, 1, 5, 2)]
    model.add_hint(rows[1], 3)
    assert solver.solve(model) == cp_model.INFEASIBLE
    assert solver_with().solve(model) == cp_model.OPTIMAL


def test_a_fixed_search_gives_the_order_of_the_strategy() -> None:
    (model, rows), found = queens(6), Collector()
    model.add_decision_strategy(rows, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)
    solver_with(search_branching=cp_model.FIXED_SEARCH, enumerate_all_solutions=True).solve(model, found)
    assert [solution[0] for solution in found.solutions] == [4, 3, 2, 1]


def test_the_response_can_hold_all_solutions() -> None:
    solver = solver_with(fill_additional_solutions_in_response=True, solution_pool_size=4)
    assert solutions_of(solver, queens(6)[0]) == sorted(tuple(s.values) for s in solver.response_proto.additional_solutions)


def test_presolve_alone_gives_the_tightened_domains() -> None:
    model, solver = cp_model.CpModel(), solver_with(stop_after_presolve=True, fill_tightened_domains_in_response=True)
    model.add(model.new_int_var(0, 9, "x") + model.new_int_var(0, 9, "y") >= 16)
    assert solver.solve(model) == cp_model.UNKNOWN
    assert [list(x.domain) for x in solver.response_proto.tightened_variables] == [[7, 9], [7, 9]]


def test_the_log_goes_where_it_is_sent(capsys: pytest.CaptureFixture[str]) -> None:
    solver, lines = solver_with(log_search_progress=True, log_to_stdout=False, log_to_response=True, log_prefix="> "), list[str]()
    solver.log_callback = lines.append
    model, at = ruler(4)
    for x, value in zip(at[1:], (1, 3, 7), strict=True):
        model.add_hint(x, value)
    solver.solve(model)
    assert "num_workers: 1" in lines[0] and "> The solution hint is complete and is feasible." in lines
    assert lines[0].startswith("> ") and solver.solve_log == "\n".join(lines) + "\n" and not capsys.readouterr().out


@pytest.mark.parametrize(("name", "value"), [("max_num_deterministic_batches", 5), ("instantiate_all_variables", False)])
def test_a_parameter_that_cannot_be_honoured_is_refused(name: str, value: object) -> None:
    with pytest.raises(NotImplementedError, match=name):
        solver_with(**{name: value}).solve(queens(4)[0])


@pytest.mark.parametrize(("name", "value"), [("max_time_in_seconds", -1), ("num_search_workers", 2), ("relative_gap_limit", float("nan"))])
def test_an_invalid_parameter_is_named(name: str, value: object) -> None:
    solver = solver_with(**{name: value})
    assert solver.solve(queens(4)[0]) == cp_model.MODEL_INVALID
    assert name in solver.solution_info()


def test_an_invalid_model_is_named() -> None:
    model, solver = cp_model.CpModel(), solver_with()
    model.new_int_var(5, 0, "upside down")
    assert solver.solve(model) == cp_model.MODEL_INVALID
    assert "upside down" in solver.solution_info()


def test_a_model_that_only_cp_sat_can_hold_gives_a_warning_too() -> None:
    model = cp_model.CpModel()
    model.new_int_var(0, 2**62 - 1, "vast")
    with pytest.warns(RuntimeWarning, match="vast"):
        assert solver_with().solve(model) == cp_model.MODEL_INVALID
