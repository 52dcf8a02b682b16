"""Holds this build to release 0.1.0: its saved files, its numbers and its signatures.

release/make-fixtures wrote the files and the expected answers, with the release itself.
"""

import lzma
import math
import re
import sys
import zipfile
from pathlib import Path

import pytest

RELEASE = Path(__file__).with_name("release")
EXPECTED = RELEASE / "expected"
JAPICMP = "com.github.siom79.japicmp:japicmp:0.23.1:jar:jar-with-dependencies"
# These were public only so that R and Python could reach them, or are inside a hidden interface.
NOT_RELEASED = ["Plan*", "Task*", "Analysis#into(org.causalband.internal.Storage)", "Source$Nested"]


def read_answers(text):
    lines = (line.split("\t") for line in text.splitlines())
    return {name: [number_or_label(value) for value in values] for name, *values in lines}


def number_or_label(text):
    try:
        return float(text)
    except ValueError:
        return text


def expected_answers(language):
    return read_answers(lzma.decompress((EXPECTED / f"{language}.tsv.xz").read_bytes()).decode())


def agree(name, found, expected):
    # Other libraries' linear algebra rounds differently from machine to machine.
    if "rounded:" in name and all(isinstance(value, float) for value in found + expected):
        return found == pytest.approx(expected, rel=0, abs=1e-9, nan_ok=True)
    return repr(found) == repr(expected)


def changed_answers(found, expected):
    names = expected.keys() | found.keys()
    return sorted(n for n in names if not agree(n, found.get(n, []), expected.get(n, [])))


@pytest.mark.parametrize("language", ["python", "r", "java"])
def test_programs_and_saved_files_give_the_answers_of_the_release(language, hosts):
    command = {
        "python": [sys.executable, RELEASE / "program.py"],
        "r": ["Rscript", RELEASE / "program.R", RELEASE / "saved"],
        "java": ["java", "-cp", hosts.class_path, RELEASE / "Program.java", RELEASE / "saved"],
    }
    found = read_answers(hosts.run(*command[language]).stdout)
    assert changed_answers(found, expected_answers(language)) == []


@pytest.mark.parametrize("language", ["python", "r", "java"])
def test_the_expected_intervals_are_bounded_and_one_bit_tells(language):
    expected = expected_answers(language)
    lower = {name: ends for name, ends in expected.items() if name.endswith("rows: lower")}
    lower |= {name: ends for name, ends in expected.items() if name.endswith("units: lower")}
    assert len(lower) >= 10
    assert [name for name, ends in lower.items() if not all(map(math.isfinite, ends))] == []
    name = next(name for name in lower if "rounded:" not in name)
    nudged = [math.nextafter(expected[name][0], math.inf), *expected[name][1:]]
    assert changed_answers(expected | {name: nudged}, expected) == [name]


def broken_promises(found, released):
    """The released facts that are gone, and what a released call newly requires."""
    found, released = set(found.splitlines()), set(released.splitlines())
    calls = {fact.partition(": ")[0] for fact in released}
    lost = {fact for fact in released - found if ": requires " not in fact}
    added = {fact for fact in found - released if fact.partition(": requires ")[0] in calls}
    return sorted(lost | added)


@pytest.mark.parametrize(
    ("language", "script", "breaking", "broken"),
    [
        (
            "python",
            "signatures.py",
            "import causalband as cb, causalband._cli.options as options\n"
            "cb.load_calibration = lambda strict, path: None\n"
            "options._method = lambda command: None\n",
            [
                "causalband.load_calibration: argument 0 is path",
                "causalband.load_calibration: requires strict",
                "$ causalband predict: --method may be sharp",
            ],
        ),
        (
            "r",
            "signatures.R",
            'invisible(loadNamespace("causalband"))\n'
            'assignInNamespace("load_calibration", function(strict, path) NULL, "causalband")\n',
            ["load_calibration: argument 1 is path", "load_calibration: requires strict"],
        ),
    ],
    ids=["python", "r"],
)
def test_released_signatures_and_flags_are_kept(language, script, breaking, broken, hosts):
    released = (EXPECTED / f"{language}-signatures.txt").read_text()
    run, code = getattr(hosts, language), (RELEASE / script).read_text()
    assert broken_promises(run(code).stdout, released) == []
    assert set(broken) <= set(broken_promises(run(breaking + code).stdout, released))


@pytest.fixture
def japicmp(hosts):
    """Compares jars with the release's public classes."""
    folder = hosts.root / "build" / "tools"
    _, name, version, _, kind = JAPICMP.split(":")
    tool = folder / f"{name}-{version}-{kind}.jar"
    if not tool.is_file():
        copy = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy"
        hosts.run("mvn", "-B", "-q", copy, f"-Dartifact={JAPICMP}", f"-DoutputDirectory={folder}")

    def compare(classes):
        with zipfile.ZipFile(hosts.folder / "new.jar", "w") as jar:
            for entry, content in classes.items():
                jar.writestr(entry, content)
        flags = ["--error-on-binary-incompatibility", "--error-on-source-incompatibility"]
        flags += ["--only-incompatible", "--ignore-missing-classes"]
        flags += ["--exclude", ";".join(f"org.causalband.{name}" for name in NOT_RELEASED)]
        flags += ["--old", EXPECTED / "java-signatures.jar", "--new", "new.jar"]
        return hosts.run("java", "-XX:TieredStopAtLevel=1", "-jar", tool, *flags, check=False)

    return compare


def test_released_java_signatures_are_kept(japicmp, hosts):
    classes = {}
    for path in (hosts.root / "rpkg/inst/java").glob("*.jar"):
        with zipfile.ZipFile(path) as jar:
            own = filter(re.compile(r"org/causalband/(?!shaded/).*\.class").match, jar.namelist())
            classes |= {entry: jar.read(entry) for entry in own}
    done = japicmp(classes)
    assert done.returncode == 0, done.stdout + done.stderr

    done = japicmp({entry: c.replace(b"withFolds", b"withParts") for entry, c in classes.items()})
    assert done.returncode == 1
    assert re.search(r"REMOVED METHOD.*withFolds", done.stdout)
