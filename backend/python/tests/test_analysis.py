"""``croque.probe`` and ``croque.explain``."""

import pytest
from ortools.sat.python import cp_model
from programs import peer, queens, solutions_of

import croque


def test_a_probed_model_is_tighter_and_takes_the_programs_own_variables() -> None:
    model = cp_model.CpModel()
    x, y = model.new_int_var(0, 9, 'x "é"\n'), model.new_int_var(0, 9, "y")
    model.add(x + y >= 16)
    before, tight, solver = str(model.proto), croque.probe(model), peer()
    assert str(model.proto) == before
    assert [(v.name, list(v.domain)) for v in tight.proto.variables] == [(x.name, [7, 9]), ("y", [7, 9])]
    tight.minimize(x)
    assert solver.solve(tight) == cp_model.OPTIMAL and (solver.value(x), solver.value(y)) == (7, 9)


def test_a_probe_deduces_nothing_from_assumptions() -> None:
    model = cp_model.CpModel()
    model.add_assumption(model.new_bool_var("wish"))
    tight = croque.probe(model)
    assert solutions_of(peer(), tight) == [(1,)]
    tight.clear_assumptions()
    assert solutions_of(peer(), tight) == [(0,), (1,)]


@pytest.mark.parametrize("keep", ["all", "optimum"])
def test_a_probe_without_time_or_without_solutions_gives_a_valid_model(keep: str) -> None:
    assert peer().solve(croque.probe(queens(6)[0], keep=keep, time_limit=0)) == cp_model.OPTIMAL
    assert peer().solve(croque.probe(queens(3)[0], keep=keep)) == cp_model.INFEASIBLE


@pytest.mark.parametrize("weight", [1, -0.5])
def test_a_known_cost_keeps_the_solutions_that_are_as_good(weight: float) -> None:
    model = cp_model.CpModel()
    x, y = model.new_int_var(0, 9, "x"), model.new_int_var(0, 9, "y")
    (model.minimize if weight > 0 else model.maximize)(weight * (3 * x + y))
    for tight in (croque.probe(model, cutoff=7 * weight), croque.probe(model, hint={x: 2, y: 1})):
        assert [list(v.domain) for v in tight.proto.variables] == [[0, 2], [0, 7]]
    with pytest.warns(RuntimeWarning, match="hint"):
        croque.probe(model, hint={x: 20, y: 1})
    model.clear_objective()
    with pytest.raises(ValueError, match="objective"):
        croque.probe(model, cutoff=7)


def test_an_explanation_names_what_clashes_and_a_fix_what_to_drop() -> None:
    model = cp_model.CpModel()
    x, rush = model.new_int_var(0, 9, "x"), model.new_bool_var("rush")
    model.add(x != 4)
    model.add(x <= 2).only_enforce_if(rush)
    model.add(x >= 5).with_name("late")
    assert croque.explain(model) == croque.Explanation(cp_model.FEASIBLE, (), minimal=False)
    model.add_assumption(rush)
    why = croque.explain(model)
    assert (why.status, why.minimal) == (cp_model.INFEASIBLE, True)
    assert [(c.constraint, c.assumption) for c in why.culprits] == [(1, None), (2, None), (None, rush.index)]
    assert '"late": x >= 5' in str(why)
    fix = croque.explain(model, fix=True)
    assert fix.minimal and len(fix.culprits) == 1 and fix.culprits[0] in why.culprits
    assert croque.explain(model, time_limit=0).status == cp_model.UNKNOWN


def test_bad_arguments_are_named() -> None:
    model = cp_model.CpModel()
    with pytest.raises(ValueError, match="keep"):
        croque.probe(model, keep="best")
    with pytest.raises(ValueError, match="time_limit"):
        croque.explain(model, time_limit=-1)
    with pytest.raises(TypeError, match="CpModel"):
        croque.probe("model.pb")
    model.new_int_var(5, 0, "upside down")
    with pytest.raises(ValueError, match="upside down"):
        croque.probe(model)
