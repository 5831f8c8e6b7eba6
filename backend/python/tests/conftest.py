"""Builds the binary that the tests use, unless CROQUE_BINARY names one, and holds every test to leaving no child."""

import gc
import os
import subprocess
from collections.abc import Iterator

import pytest
from programs import ROOT


@pytest.fixture(scope="session", autouse=True)
def binary(tmp_path_factory: pytest.TempPathFactory) -> str:
    if "CROQUE_BINARY" not in os.environ:
        path = str(tmp_path_factory.mktemp("bin") / "croque")
        # Without the profile, the build shares its packages with Go's own tests.
        subprocess.run(["go", "build", "-pgo=off", "-o", path, "./cmd/croque"], cwd=ROOT, check=True)
        os.environ["CROQUE_BINARY"] = path
    return os.environ["CROQUE_BINARY"]


@pytest.fixture(autouse=True)
def leaves_no_child() -> Iterator[None]:
    yield
    if has_child():
        gc.collect()
    assert not has_child()


def has_child() -> bool:
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True
