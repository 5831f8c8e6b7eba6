"""Hold the answers of TestProgramsInAFolder to the dual simplex of HiGHS, without its presolve.

Usage:
    go test ./engine/internal/relax/simplex -run Folder -programs FOLDER -random 500
    python3 engine/internal/relax/simplex/testdata/compare.py FOLDER
"""

import json
import statistics
import sys
import time
from pathlib import Path

import highspy

TOLERANCE = 1e-6


def load(path: Path) -> highspy.Highs:
    program = json.loads(path.read_text())
    highs = highspy.Highs()
    options = {"output_flag": False, "presolve": "off", "solver": "simplex", "simplex_strategy": 1, "threads": 1}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    for column in program["Columns"]:
        highs.addCol(column["Cost"], column["Lo"], column["Hi"], 0, [], [])
    for row in program["Rows"] or []:
        entries = row["Entries"] or []
        highs.addRow(row["Lo"], row["Hi"], len(entries), [e["Index"] for e in entries], [e["Value"] for e in entries])
    return highs


def main() -> int:
    ratios: list[float] = []
    disagreements = 0
    for path in sorted(Path(sys.argv[1]).glob("*.json")):
        ours = json.loads(Path(f"{path}.answer").read_text())
        highs = load(path)
        start = time.perf_counter()
        highs.run()
        seconds = time.perf_counter() - start
        info = highs.getInfo()
        feasible = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        error = abs(info.objective_function_value - ours["Objective"]) / (1 + abs(ours["Objective"]))
        agrees = feasible == ours["Feasible"] and (not feasible or error <= TOLERANCE)
        disagreements += not agrees
        ratios.append(ours["Seconds"] / seconds)
        print(
            f"{path.stem:24} {'ok' if agrees else 'DIFFERS':7} {highs.getNumRow():6} rows {highs.getNumNz():7} nonzeros"
            f" {ours['Pivots']:6} : {info.simplex_iteration_count:<6} pivots {ours['Seconds']:7.3f} : {seconds:.3f} s"
        )
    print(f"{disagreements} of {len(ratios)} differ; {statistics.geometric_mean(ratios):.2f} times the time of HiGHS")
    return int(disagreements > 0)


if __name__ == "__main__":
    sys.exit(main())
