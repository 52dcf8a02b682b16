"""Runs every example in the manual, page by page and in order. `console` blocks are installs."""

import itertools
import os
import re
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(r|python|java|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# R CMD check runs the R page, as the vignette.
WITH_CODE = [page for page in PAGES if BLOCK.search(page.read_text()) and page.name != "r.md"]
# Debian has neither package, so an example that uses one stands alone, and is run apart.
OPTIONAL = re.compile(r"\b(grf|bartMachine)::")
ALONE = [
    pytest.param(needed[1], code, id=f"{page.name}-{needed[1]}")
    for page in WITH_CODE
    for _, code in BLOCK.findall(page.read_text())
    if (needed := OPTIONAL.search(code))
]


@pytest.mark.parametrize(("package", "code"), ALONE)
def test_the_examples_of_optional_packages_run(package, code, hosts):
    if "TRUE" not in hosts.r(f'cat(nzchar(system.file(package = "{package}")))').stdout:
        pytest.skip(f"{package} is not installed")
    hosts.r(code)


@pytest.mark.parametrize("page", WITH_CODE, ids=lambda page: page.name)
def test_the_examples_run(page, hosts):
    earlier = {}
    plain = [block for block in BLOCK.findall(page.read_text()) if not OPTIONAL.search(block[1])]
    for language, blocks in itertools.groupby(plain, lambda b: b[0]):
        code = "".join(text for _, text in blocks)
        if language == "sh":
            hosts.run("bash", "-ec", code)
        else:
            # A later block may use what an earlier one in its language defined.
            earlier[language] = earlier.get(language, "") + code
            getattr(hosts, language)(earlier[language])


def test_links_lead_somewhere():
    links = [
        (page, link) for page in PAGES for link in re.findall(r"\]\(([^)#]+)", page.read_text())
    ]
    assert len(links) > 20
    assert [link for page, link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("demo", ["demo.py", "demo.R"])
def test_the_demo_explains_itself_and_ends_with_a_report(demo, hosts):
    done = hosts.run("python" if demo.endswith("py") else "Rscript", ROOT / "examples" / demo)
    assert "that is their gamma value" in done.stdout
    browser = shutil.which("chromium")
    if browser is None:
        pytest.skip("Chromium is not installed")
    # The page in a frame as narrow as a phone, which reports how wide its contents are.
    hosts.script(
        "phone.html",
        """<iframe src="report.html" width="360" onload="const page = this.contentDocument;
        document.title = [page.documentElement.scrollWidth <= 360,
          [...page.images].filter(image => image.naturalWidth > 0).length]"></iframe>""",
    )
    flags = [
        "headless",
        "disable-gpu",
        "disable-quic",
        "no-first-run",
        "disable-background-networking",
        "disable-component-update",
        "disable-sync",
        "allow-file-access-from-files",
        "dump-dom",
        "user-data-dir=profile",
    ]
    flags += ["no-sandbox"] * (os.geteuid() == 0)
    seen = hosts.run(
        browser, *(f"--{flag}" for flag in flags), (hosts.folder / "phone.html").as_uri()
    )
    assert "<title>true,6</title>" in seen.stdout
