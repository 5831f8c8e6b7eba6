"""Croque, a constraint solver, for programs written with OR-Tools' ``cp_model``.

``CpSolver`` stands in for ``cp_model.CpSolver``, ``probe`` tightens a model, and ``explain`` says why
one has no solution. The modules ``croque.cpmpy`` and ``croque.pycsp3`` serve those two libraries.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from croque._process import CroqueError

if TYPE_CHECKING:
    from croque._analysis import Culprit, Explanation, certify, explain, probe
    from croque._parameters import Options
    from croque._solver import CpSolver, WarmSolver

__all__ = ["CpSolver", "CroqueError", "Culprit", "Explanation", "Options", "WarmSolver", "certify", "explain", "probe"]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Import OR-Tools only for those who use it."""
        if name not in __all__:
            raise AttributeError(f"module 'croque' has no attribute {name!r}")
        modules = map(import_module, ("croque._solver", "croque._parameters", "croque._analysis"))
        return next(getattr(module, name) for module in modules if hasattr(module, name))
