"""Runs each example of the manual's page. The comment after a ``print`` is what it prints."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from programs import ROOT, output_of

EXAMPLES = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
# The manual of release 0.2.0 took CPMpy through MiniZinc. It refuses the one that Debian has, though this needs nothing newer.
EXAMPLES.append("""
import cpmpy as cp
cp.solvers.CPM_minizinc.required_version = (2, 6, 0)
x = cp.intvar(1, 4, name="x")
print(cp.Model(x < 4, maximize=x).solve(solver="minizinc:croque"), x.value())  # True 3
""")


@pytest.mark.parametrize("example", EXAMPLES, ids=range(len(EXAMPLES)))
def test_example(example: str, binary: str, tmp_path: Path) -> None:
    if "minizinc" in example:
        if not shutil.which("minizinc") and not os.environ.get("CI"):
            pytest.skip("MiniZinc is needed")
        subprocess.run([binary, "install", "--dir", tmp_path], check=True, capture_output=True)
    shown = re.findall(r"(?:print\(.*\)  |^)# (.*)", example, re.MULTILINE)
    assert shown and output_of(example, tmp_path).splitlines()[-len(shown) :] == shown
