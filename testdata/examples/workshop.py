"""A program for OR-Tools, with one line changed. It prints OPTIMAL 5 3."""

from ortools.sat.python import cp_model

import croque

model = cp_model.CpModel()
chairs, tables = model.new_int_var(0, 5, "chairs"), model.new_int_var(0, 20, "tables")
model.add(3 * chairs + 7 * tables <= 38)
model.maximize(20 * chairs + 30 * tables)

solver = croque.CpSolver()  # in place of cp_model.CpSolver()
status = solver.solve(model)
print(status.name, solver.value(chairs), solver.value(tables))
