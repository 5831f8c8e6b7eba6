"""What becomes of CP-SAT's parameters. Those not named here only tune its own search, and are let through."""

from __future__ import annotations

import math
import operator
import os
import re
import sys
from dataclasses import dataclass
from typing import Any

from croque._ortools import SatParameters, cp_model
from croque._process import MOST_WORKERS, limits

# These ask for something that Croque cannot give, unless they have their default.
_REFUSED = {
    "max_num_deterministic_batches": "use max_deterministic_time",
    "max_number_of_conflicts": "use max_deterministic_time",
    "instantiate_all_variables": "every solution has all its values",
    "debug_crash_on_bad_hint": "a hint that does not fit is repaired",
    "check_lrat_proof": "it has no such proof",
    "check_merged_lrat_proof": "it has no such proof",
    "check_drat_proof": "it has no such proof",
    "output_lrat_proof": "it has no such proof",
    "output_drat_proof": "it has no such proof",
}


class InvalidParameterError(ValueError):
    """A value that CP-SAT too answers with MODEL_INVALID."""


@dataclass(slots=True, kw_only=True)
class Options:
    """What Croque offers beyond CP-SAT's parameters."""

    stall: float | None = None
    """Stop once there has been no further solution for so many seconds."""
    target: float | None = None
    """Stop at a solution whose objective is this, or better."""
    improvements: int | None = None
    """Stop at this many solutions of an optimisation."""
    diverse: int | None = None
    """Find this many good solutions that differ as much as they can. They go to the callback, and into ``additional_solutions``."""
    checkpoint: str | os.PathLike[str] | None = None
    """A file that the solve goes on from, and keeps up to date."""
    deterministic: bool = False
    """Have several workers give the same run each time, as the parameter ``interleave_search`` does."""


def _own_fields(options: Options) -> dict[str, object]:
    for name in ("stall", "improvements", "diverse"):
        if (value := getattr(options, name)) is not None and not 0 < value < sys.maxsize:
            raise ValueError(f"the option {name} must be positive and finite, but is {value}")
    if options.target is not None and not math.isfinite(options.target):
        raise ValueError(f"the option target must be finite, but is {options.target}")
    return {
        "stall": float(options.stall or 0),
        "target": "" if options.target is None else str(options.target),
        "improvements": operator.index(options.improvements or 0),
        "diverse": operator.index(options.diverse or 0),
        # A warm solver's process keeps the folder that it has started in.
        "checkpoint": "" if options.checkpoint is None else os.path.abspath(options.checkpoint),
    }


def request_of(parameters: SatParameters, options: Options) -> dict[str, Any]:
    """Return the fields of a request. Raise NotImplementedError for a parameter that cannot be honoured."""
    # The text form lists what has been set.
    given = set(re.findall(r"^\w+", str(parameters), re.MULTILINE))
    defaults = SatParameters()
    for name in sorted(given & _REFUSED.keys()):
        if getattr(parameters, name) != getattr(defaults, name):
            raise NotImplementedError(f"croque cannot honour the parameter {name}: {_REFUSED[name]}")
    _validate(parameters)
    workers = parameters.num_workers or parameters.num_search_workers or int(parameters.enumerate_all_solutions)
    return {
        **limits(parameters.max_time_in_seconds, workers),
        "seed": parameters.random_seed,
        "memory_limit": min(parameters.max_memory_in_mb << 20, 1 << 62) if "max_memory_in_mb" in given else 0,
        "logs": parameters.log_search_progress,
        "solve": {
            **_own_fields(options),
            "deterministic": bool(options.deterministic) or parameters.interleave_search,
            # The request's 0 is no limit.
            "work": 0 if parameters.max_deterministic_time == math.inf else max(parameters.max_deterministic_time, sys.float_info.min),
            "enumerate": parameters.enumerate_all_solutions,
            "first_only": parameters.stop_after_first_solution,
            "follows": parameters.search_branching in (cp_model.FIXED_SEARCH, cp_model.PARTIAL_FIXED_SEARCH),
            "alone": parameters.search_branching == cp_model.FIXED_SEARCH and workers == 1,
            "fixes_hints": parameters.fix_variables_to_their_hinted_value,
            # CP-SAT's default of 1e-4 would call optimal what is not.
            "absolute_gap": _finite(parameters.absolute_gap_limit) if "absolute_gap_limit" in given else 0,
            "relative_gap": _finite(parameters.relative_gap_limit),
            "skips_search": parameters.stop_after_presolve or parameters.stop_after_root_propagation,
            "tightens": parameters.fill_tightened_domains_in_response,
            "pool": parameters.solution_pool_size if parameters.fill_additional_solutions_in_response else 0,
        },
    }


def _validate(parameters: SatParameters) -> None:
    for name in ("num_workers", "num_search_workers"):
        if not 0 <= getattr(parameters, name) <= MOST_WORKERS:
            raise InvalidParameterError(f"the parameter {name} must be between 0 and {MOST_WORKERS}")
    if parameters.num_workers and parameters.num_search_workers:
        raise InvalidParameterError("set only one of the parameters num_workers and num_search_workers")
    for name in ("max_time_in_seconds", "max_deterministic_time", "max_memory_in_mb", "solution_pool_size"):
        if not getattr(parameters, name) >= 0:
            raise InvalidParameterError(f"the parameter {name} must not be negative")
    for name in ("absolute_gap_limit", "relative_gap_limit"):
        if math.isnan(getattr(parameters, name)):
            raise InvalidParameterError(f"the parameter {name} must be a number")


def _finite(gap: float) -> float:
    return min(max(gap, 0), sys.float_info.max)
