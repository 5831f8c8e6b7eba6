"""Croque as a solver of CPMpy. Importing this module makes ``model.solve(solver="croque")`` work."""

from __future__ import annotations

import importlib.metadata
from typing import Any

from cpmpy import Model
from cpmpy.solvers.ortools import CPM_ortools
from cpmpy.solvers.utils import SolverLookup

from croque._solver import WarmSolver

__all__ = ["CPM_croque"]


class CPM_croque(CPM_ortools):  # type: ignore[misc]
    """Takes what CPMpy's solver for OR-Tools takes, and keeps what it has learnt from one solve to the next."""

    def __init__(self, cpm_model: Model | None = None, subsolver: None = None) -> None:
        super().__init__(cpm_model, subsolver)
        self.name = self.cpm_status.solver_name = "croque"
        self.ort_solver = WarmSolver()
        self._has_solved = False

    @staticmethod
    def version() -> str | None:
        """Return the version of the wheel."""
        try:
            return importlib.metadata.version("croque")
        except importlib.metadata.PackageNotFoundError:
            return None

    @classmethod
    def tunable_params(cls) -> dict[str, list[object]]:
        """Return nothing: the parameters that tune CP-SAT's search do nothing here."""
        return {}

    @classmethod
    def default_params(cls) -> dict[str, object]:
        """Return nothing, as there is nothing to tune."""
        return {}

    def solve(self, time_limit: float | None = None, assumptions: Any = None, *args: Any, **kwargs: Any) -> bool:
        """Solve as ``CPM_ortools.solve`` does. The assumptions, limit and parameters of one call do not hold in the next."""
        # Most solvers are used once, and are better off with an ordinary solve and no process that waits.
        self.ort_solver._is_warm, self._has_solved = self._has_solved or assumptions is not None, True
        if self.assumption_dict is not None:
            self.ort_model.clear_assumptions()
        standing = type(self.ort_solver.parameters)()
        standing.copy_from(self.ort_solver.parameters)
        try:
            return bool(super().solve(time_limit, assumptions, *args, **kwargs))
        finally:
            self.ort_solver.parameters.copy_from(standing)


def _register() -> None:
    # CPMpy has no other way to add a solver than to replace its list.
    others = SolverLookup.base_solvers
    SolverLookup.base_solvers = staticmethod(lambda: [*others(), ("croque", CPM_croque)])


_register()
