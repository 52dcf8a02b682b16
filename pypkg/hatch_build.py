"""Builds the jar when installing from a checkout. Wheels and source distributions hold it."""

import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class JarHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        jar = Path(self.root, "src", "causalband", "causalband.jar")
        if jar.is_file():
            return
        checkout, maven = Path(self.root).parent, shutil.which("mvn")
        if maven is None:
            raise RuntimeError(
                "Installing causalband from a checkout needs Maven and a JDK 17 or newer. Install "
                "them, or install the wheel."
            )
        build = [maven, "-B", "-q", "-Dmaven.test.skip", "-pl", "java/arrow", "-am", "package"]
        subprocess.run(build, cwd=checkout, check=True)
        shutil.copy(checkout / "java" / "arrow" / "target" / jar.name, jar)
