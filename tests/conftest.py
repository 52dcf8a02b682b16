import glob
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# A JVM that lives for seconds would spend half of them compiling code that it never runs again.
BRIEF_JVM = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]


class Hosts:
    """Runs programs in child processes, in a folder of the test's own."""

    root = ROOT
    class_path = os.pathsep.join(map(str, (ROOT / "rpkg/inst/java").glob("*.jar")))

    def __init__(self, folder):
        self.folder = folder

    @staticmethod
    def java_home(version):
        homes = glob.glob(f"/usr/lib/jvm/*-{version}-*")
        if not homes:
            pytest.skip(f"Java {version} is not installed")
        return homes[0]

    def environment(self, **changes):
        libraries = os.pathsep.join(filter(None, [str(ROOT / ".rlib"), os.environ.get("R_LIBS")]))
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        own = {
            "R_LIBS": libraries,
            "CAUSALBAND_PYTHON": sys.executable,
            "CAUSALBAND_JAVA_OPTIONS": " ".join(BRIEF_JVM),
            "MPLBACKEND": "agg",
            "PATH": path,
        }
        return {
            name: str(value)
            for name, value in (os.environ | own | changes).items()
            if value is not None
        }

    def run(self, *command, check=True, **changes):
        done = subprocess.run(
            [str(part) for part in command],
            cwd=self.folder,
            env=self.environment(**changes),
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=600,
            stdin=subprocess.DEVNULL,
        )
        assert done.returncode == 0 or not check, done.stdout[-4000:] + done.stderr[-4000:]
        return done

    def script(self, name, code):
        path = self.folder / name
        path.write_text(textwrap.dedent(code), encoding="utf-8")
        return path

    def python(self, code, **changes):
        return self.run(sys.executable, self.script("script.py", code), **changes)

    def r(self, code, **changes):
        return self.run("Rscript", self.script("script.R", code), **changes)

    def java(self, code, **changes):
        """Runs statements, with any import lines among them lifted out."""
        lines = textwrap.dedent(code).splitlines()
        imports = [line for line in lines if line.startswith("import ")]
        body = [line for line in lines if line not in imports]
        opening = "class Script { public static void main(String[] arguments) throws Exception {"
        source = self.script("Script.java", "\n".join([*imports, opening, *body, "}}"]))
        return self.run("java", *BRIEF_JVM, "-cp", self.class_path, source, **changes)


@pytest.fixture
def hosts(tmp_path):
    return Hosts(tmp_path)


@pytest.fixture
def outside():
    """Real data and other implementations' results, which the project does not hold."""
    folder = ROOT.parent / "shared"
    if not (folder / "reference").is_dir():
        pytest.skip("The reference results and real data are not beside the checkout")
    return folder
