"""Puts the binary into the wheel as a script, which pip installs on the PATH."""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BinaryHook(BuildHookInterface):  # type: ignore[type-arg]
    """Takes the binary from the folder in CROQUE_ARCHIVE, which "make dist" sets, or else builds it for this machine."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        if archive := os.environ.get("CROQUE_ARCHIVE"):
            folder, platform = Path(archive).resolve(), "any"  # "make dist" knows the platforms, and tags the wheel
            build_data["force_include"][str(folder / "licenses")] = "croque/licenses"
        else:
            folder, platform = Path(self.scratch.name), sysconfig.get_platform().replace("-", "_").replace(".", "_")
            self.compile_into(folder)
        (binary,) = folder.glob("croque*")
        build_data["shared_scripts"][str(binary)] = binary.name
        build_data["tag"], build_data["pure_python"] = f"py3-none-{platform}", False

    def compile_into(self, folder: Path) -> None:
        if shutil.which("go") is None:
            raise RuntimeError("building croque from its source needs Go on the PATH: install Go, or install a wheel")
        command = ["go", "build", "-trimpath", "-ldflags=-s -w", "-o", f"{folder}{os.sep}", "./cmd/croque"]
        subprocess.run(command, cwd=self.root, env=os.environ | {"CGO_ENABLED": "0"}, check=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
