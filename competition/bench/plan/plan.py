"""Does one job on the model of plan.mzn through the Python package: plan.py JOB TASKS FOLDER."""

import sys
from pathlib import Path

from ortools.sat.python import cp_model

import croque


def plan(n: int, *, rushed: bool) -> cp_model.CpModel:
    model = cp_model.CpModel()
    start = [model.new_int_var(0, 5 * n, f"start {i}") for i in range(n)]
    crew = [model.new_int_var(1, 4, f"crew {i}") for i in range(n)]
    makespan = model.new_int_var(0, 5 * n, "makespan")
    for i in range(n):
        end = start[i] + 1 + 2 * (i + 1) % 5
        if i + 3 < n:
            model.add(end <= start[i + 3])
            model.add(crew[i] != crew[i + 1])
            model.add(crew[i] != crew[i + 3])
        if i + 2 < n:
            shares = model.new_bool_var("")
            model.add(crew[i] != crew[i + 2]).only_enforce_if(~shares)
            model.add(end <= start[i + 2]).only_enforce_if(shares)
        model.add(end <= makespan)
    if rushed:
        model.add(start[n // 2 + 8] <= start[n // 2 - 1] + 3)
    model.minimize(makespan)
    return model


def solve(solver: cp_model.CpSolver, model: cp_model.CpModel) -> str:
    solver.parameters.num_workers = 1
    return solver.solve(model).name


def do(job: str, model: cp_model.CpModel, folder: Path) -> object:
    match job:
        case "solve":
            return solve(croque.CpSolver(), model)
        case "cp-sat":
            return solve(cp_model.CpSolver(), model)
        case "resume":
            return solve(croque.CpSolver(croque.Options(checkpoint=folder / "python.checkpoint")), model)
        case "probe":
            return f"earliest end {croque.probe(model).proto.variables[model.proto.objective.vars[0]].domain[0]}"
        case "explain":
            return f"{len(croque.explain(model).culprits)} constraints"
        case "certify":
            return croque.certify(model, folder / "python.certificate")
    raise ValueError(f"there is no job {job}")


if __name__ == "__main__":
    job, tasks, folder = sys.argv[1:]
    print(do(job, plan(int(tasks), rushed=job == "explain"), Path(folder)))
