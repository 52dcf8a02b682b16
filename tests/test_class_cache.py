"""The archive of Java's classes is used when it is sound, and never harms when it is not."""

import os
import subprocess
import sys
import time

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux keeps an archive")
SCRIPT = """import causalband as cb, jpype
print(cb.weighted_threshold([1, 2, 3], [1, 1, 1], [1], alpha=0.5)[0])
runtime = jpype.JClass("java.lang.management.ManagementFactory").getRuntimeMXBean()
print(any("SharedArchiveFile" in str(flag) for flag in runtime.getInputArguments()))
"""


def uses_archive(folder):
    variables = os.environ | {"CAUSALBAND_CACHE": str(folder), "CAUSALBAND_JAVA_OPTIONS": ""}
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], env=variables, capture_output=True, text=True, check=True
    )
    assert done.stderr == ""
    return {"2.0\nTrue\n": True, "2.0\nFalse\n": False}[done.stdout]


def test_an_archive_is_made_once_and_is_not_trusted_blindly(tmp_path):
    folder = tmp_path / "a cache"
    assert not uses_archive(folder)
    deadline = time.monotonic() + 120
    while not (archives := list(folder.glob("*.jsa"))) and time.monotonic() < deadline:
        time.sleep(0.2)
    assert uses_archive(folder)

    (archive,) = archives
    whole = archive.read_bytes()
    archive.chmod(0o600)
    for damaged in (whole[: len(whole) // 2], whole[:100_000] + bytes(500_000) + whole[600_000:]):
        archive.write_bytes(damaged)
        assert not uses_archive(folder)

    archive.write_bytes(whole)
    folder.chmod(0o777)
    assert not uses_archive(folder)


def test_a_folder_that_cannot_be_made_is_done_without(tmp_path):
    (tmp_path / "file").touch()
    assert not uses_archive(tmp_path / "file" / "cache")
