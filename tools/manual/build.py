"""Builds the manual's site: the README, docs/, and the Python, R and Java references.

Usage: build.py FOLDER. A link or an anchor that leads nowhere fails the build.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
NOT_PUBLIC = re.compile(r"/(internal|bridge)/|Plan\.java$")

PYTHON_REFERENCE = """\
Python reference
================

.. automodule:: causalband
   :members:
   :inherited-members: BaseEstimator, BaseException, Exception, ValueError, RuntimeError
   :exclude-members: get_metadata_routing, set_fit_request, set_predict_request

Spark
-----

.. automodule:: causalband.spark
   :members:
"""
JAVA_REFERENCE = """\
# Java reference

The <a href="javadoc/index.html">Javadoc</a> describes every public class, and has its own search.
[Getting started in Java](../docs/java.md) shows how they fit together.
"""


def front_page() -> str:
    """The README, whose table of pages also gives the site its menu."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    pages = re.findall(r"\]\((docs/[^)#]+)\.md\)", readme.partition("\n## Manual\n")[2])
    menus = {
        "Manual": pages,
        "Reference": ["reference/python", "reference/r/index", "reference/java"],
    }
    return readme + "".join(
        f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n" + "\n".join(entries) + "\n```\n"
        for caption, entries in menus.items()
    )


def write_sources(folder: Path) -> None:
    shutil.copytree(ROOT / "docs", folder / "docs")
    # Links to the checkout's other files become downloads.
    for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        for link in re.findall(r"\]\(([\w./-]+)\)", page.read_text(encoding="utf-8")):
            file = (page.parent / link).resolve()
            if file.is_file() and file.suffix != ".md":
                copy = folder / file.relative_to(ROOT)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(file, copy)
    (folder / "index.md").write_text(front_page(), encoding="utf-8")
    reference = folder / "reference"
    subprocess.run(["Rscript", HERE / "r-reference.R", ROOT / "rpkg", reference / "r"], check=True)
    (reference / "python.rst").write_text(PYTHON_REFERENCE, encoding="utf-8")
    (reference / "java.md").write_text(JAVA_REFERENCE, encoding="utf-8")


def write_javadoc(folder: Path) -> None:
    # Through Maven this takes five times as long. The release build checks the Javadoc strictly;
    # here Arrow's classes are unknown, since the jar holds them under another name.
    sources = [
        path
        for module in ("core", "arrow", "jep")
        for path in sorted((ROOT / "java" / module / "src/main/java").rglob("*.java"))
        if not NOT_PUBLIC.search(path.relative_to(ROOT).as_posix())
    ]
    jars = os.pathsep.join(map(str, (ROOT / "rpkg/inst/java").glob("*.jar")))
    flags = ["-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "--ignore-source-errors"]
    flags += ["-quiet", "-Xdoclint:none", "-encoding", "UTF-8", "-windowtitle", "causalband"]
    done = subprocess.run(
        ["javadoc", *flags, "-cp", jars, "-d", folder, *sources], capture_output=True, text=True
    )
    if done.returncode != 0:
        raise RuntimeError(done.stdout + done.stderr)


class Page(HTMLParser):
    """A page's anchors, its links, and the files that it loads."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors: set[str] = {""}
        self.links: set[str] = set()
        self.loads: set[str] = set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if value and name == "id":
                self.anchors.add(value)
            elif value and name in ("href", "src"):
                (self.links if tag == "a" else self.loads).add(value)


def faults(site: Path) -> list[str]:
    """Links to files or anchors that the site lacks, and whatever it would load from a network."""
    pages = {path: Page(path) for path in site.resolve().rglob("*.html")}
    found = []
    for path, page in pages.items():
        for address in sorted(page.links | page.loads):
            parts = urlsplit(address)
            if parts.scheme or parts.netloc:
                broken = address in page.loads and parts.scheme != "data"
            else:
                target = (path.parent / unquote(parts.path)).resolve() if parts.path else path
                if target in pages:
                    broken = unquote(parts.fragment) not in pages[target].anchors
                else:
                    broken = not target.is_file()
            if broken:
                found.append(f"{path.relative_to(site.resolve())}: {address}")
    return found


def main(site: Path) -> int:
    if (site / "searchindex.js").exists():
        shutil.rmtree(site)
    with tempfile.TemporaryDirectory() as scratch:
        sources = Path(scratch, "sources")
        write_sources(sources)
        sphinx = [sys.executable, "-m", "sphinx", "-q", "--fail-on-warning", "-c", str(HERE)]
        subprocess.run([*sphinx, "-d", Path(scratch, "trees"), sources, site], check=True)
    write_javadoc(site / "reference/javadoc")
    found = faults(site)
    print("\n".join(["These lead nowhere:", *found]) if found else f"Open {site / 'index.html'}")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
