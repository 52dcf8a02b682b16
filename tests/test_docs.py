"""Runs every example in the manual, page by page and in order. `console` blocks are installs."""

import itertools
import os
import re
import shutil
from pathlib import Path

import pytest
from manual import build, outputs

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ANALYSES = sorted((ROOT / "docs/analyses").glob("*.md"))
BLOCK = re.compile(r"^```(r|python|java|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# R CMD check runs the R page, as the vignette.
WITH_CODE = [page for page in PAGES if BLOCK.search(page.read_text()) and page.name != "r.md"]
# Debian has neither package, so an example that uses one stands alone, and is run apart.
OPTIONAL = re.compile(r"\b(grf|bartMachine)::")
ALONE = [
    pytest.param(needed[1], code, id=f"{page.name}-{needed[1]}")
    for page in WITH_CODE
    if page.name != "README.md"
    for _, code in BLOCK.findall(page.read_text())
    if (needed := OPTIONAL.search(code))
]


def require(package, hosts):
    if "TRUE" not in hosts.r(f'cat(nzchar(system.file(package = "{package}")))').stdout:
        pytest.skip(f"{package} is not installed")


@pytest.mark.parametrize(("package", "code"), ALONE)
def test_the_examples_of_optional_packages_run(package, code, hosts):
    require(package, hosts)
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


@pytest.mark.parametrize("language", ["r", "python"])
@pytest.mark.parametrize("page", ANALYSES, ids=lambda page: page.stem)
def test_an_analysis_shows_what_it_prints(page, language, hosts):
    text, figures = page.read_text(), hosts.folder / "figures"
    figures.mkdir()
    found = outputs.refreshed(text, language, hosts.folder, hosts.environment())
    assert found == text, "Run make docs-output, and reread the page."
    drawn = {f"figures/{path.name}" for path in figures.iterdir()}
    assert drawn == set(re.findall(rf"figures/[a-z-]+-{language}\.png", text)) != set()


def test_the_readme_shows_what_it_prints(hosts):
    require("grf", hosts)
    text = (ROOT / "README.md").read_text()
    found = outputs.refreshed(text, "r", hosts.folder, hosts.environment())
    assert found == text, "Run tools/manual/outputs.py README.md, and reread it."


@pytest.mark.parametrize("page", [ROOT / "README.md", *ANALYSES], ids=lambda page: page.stem)
def test_the_prose_quotes_the_output(page):
    text = page.read_text()
    assert outputs.misquoted(text) == []
    assert outputs.misquoted(text + "It added **71.3** kg in **61%**.") == ["71.3", "61%"]


def test_the_site_builds_without_broken_links(hosts):
    site = hosts.folder / "site"
    hosts.run("python", ROOT / "tools/manual/build.py", site)
    assert "<math" in (site / "docs/choosing.html").read_text()
    assert 'id="causalband.CausalBand.fit"' in (site / "reference/python.html").read_text()
    assert "outcome_model" in (site / "reference/r/causal_band.html").read_text()
    assert (site / "reference/javadoc/org/causalband/arrow/CalibrationFile.html").is_file()


def test_broken_links_and_loads_from_a_network_are_found(hosts):
    hosts.script("other.html", '<h1 id="here">')
    broken = ["#gone", "gone.html", "other.html#gone"]
    links = "".join(f'<a href="{to}">' for to in [*broken, "other.html#here", "//far.invalid/a"])
    hosts.script("page.html", links + '<script src="//far.invalid/b.js"></script>')
    expected = sorted(f"page.html: {to}" for to in [*broken, "//far.invalid/b.js"])
    assert build.faults(hosts.folder) == expected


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
