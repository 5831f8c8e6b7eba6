"""``croque.WarmSolver`` keeps what it learns, and never what no longer holds."""

import itertools

import pytest
from ortools.sat.python import cp_model
from programs import Collector, Grower, peer, queens, ruler, solutions_of

import croque


def change(grower: Grower) -> None:
    model, choice = grower.model, grower.random.randrange(10)
    if choice < 4:
        grower.grow()
    elif choice < 6:
        grower.set_objective()
    elif choice == 6:
        model.clear_objective()
    elif choice == 7:
        model.clear_hints()
        model.add_hint(grower.ints[0], grower.random.randint(-2, 4))
    elif choice == 8:
        model.proto.variables[grower.random.choice(grower.ints).index].domain[1] = grower.random.randint(1, 4)
    elif model.proto.has_objective() and not model.proto.objective.domain:
        model.proto.objective.domain.extend([-1, 6])


@pytest.mark.parametrize("seed", range(30))
def test_it_agrees_with_fresh_solves_whatever_changes(seed: int) -> None:
    grower = Grower(seed)
    with croque.WarmSolver() as ours:
        for _ in range(12):
            change(grower)
            model, theirs, assumed = grower.model, peer(), [grower.literal() for _ in range(grower.random.randint(0, 2))]
            model.clear_assumptions()
            plain = model.clone()
            model.add_assumptions(assumed)
            status = ours.solve(model)
            fixed = plain.clone()
            fixed.add_bool_and(assumed)
            assert status == theirs.solve(fixed)
            if status == cp_model.INFEASIBLE:
                core = ours.sufficient_assumptions_for_infeasibility()
                plain.add_bool_and([literal for literal in assumed if literal.index in core])
                assert theirs.solve(plain) == cp_model.INFEASIBLE
            elif model.has_objective():
                assert ours.objective_value == theirs.objective_value
            else:
                assert solutions_of(ours, model) == solutions_of(theirs, fixed)


def test_a_proof_is_not_searched_for_twice() -> None:
    model, holes = cp_model.CpModel(), 6
    crowded, sits = model.new_bool_var("crowded"), [[model.new_bool_var("") for _ in range(holes)] for _ in range(holes + 1)]
    for pigeon in sits:
        model.add_bool_or(pigeon).only_enforce_if(crowded)
    for (first, second), hole in itertools.product(itertools.combinations(sits, 2), range(holes)):
        model.add_implication(first[hole], ~second[hole])
    model.add_assumption(crowded)
    with croque.WarmSolver() as solver:
        assert solver.solve(model) == cp_model.INFEASIBLE and solver.num_conflicts > 0
        model.add(model.new_int_var(0, 3, "more") > sits[0][0])
        assert solver.solve(model) == cp_model.INFEASIBLE and solver.num_conflicts == 0
        solver.close()
        assert solver.solve(model) == cp_model.INFEASIBLE and solver.num_conflicts > 0


def test_it_goes_on_after_a_stop_a_fixed_hint_and_an_invalid_model() -> None:
    model, rows = queens(6)
    with croque.WarmSolver() as solver:
        assert solver.solve(ruler(16)[0], Collector(Collector.stop_search)) == cp_model.FEASIBLE
        assert len(solutions_of(solver, model)) == 4
        model.add_hint(rows[0], 0)
        solver.parameters.fix_variables_to_their_hinted_value = True
        assert solver.solve(model) == cp_model.INFEASIBLE
        solver.parameters.fix_variables_to_their_hinted_value = False
        assert solver.solve(model) == cp_model.OPTIMAL
        model.proto.assumptions.append(99)
        assert solver.solve(model) == cp_model.MODEL_INVALID
        model.clear_assumptions()
        assert len(solutions_of(solver, model)) == 4
