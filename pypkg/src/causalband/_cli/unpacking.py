"""Gets from what a user named to a plain file, and tells its format."""

import bz2
import contextlib
import gzip
import lzma
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path, PurePosixPath
from typing import IO, Any

from causalband._errors import InputError

STANDARD_INPUT = "-"

# By content, since names often lie.
_SIGNATURES = {
    b"PAR1": "parquet",
    b"ARROW1": "arrow",
    b"\xff\xff\xff\xff": "arrow stream",
    b"PK\x03\x04": "zip",
    b"\xd0\xcf\x11\xe0": "excel",
    b"<stata_dta>": "stata",
    b"$FL2": "spss",
    b"$FL3": "spss",
    bytes(12) + b"\xc2\xea\x81\x60": "sas",
    b"HEADER RECORD*******LIB": "sas transport",
    b"X\n\x00\x00\x00": "rds",
    b"A\n2\n": "rds",
    b"A\n3\n": "rds",
    b"RDX2\n": "rdata",
    b"RDX3\n": "rdata",
    b"\x1f\x8b": "gzip",
    b"\xfd7zXZ\x00": "xz",
    **{b"BZh%d1AY&SY" % level: "bzip2" for level in range(1, 10)},
}
# Old Stata files and portable SPSS files have no signature.
_SUFFIXES = {".dta": "stata", ".por": "spss portable"}
_DECOMPRESSORS: dict[str, Any] = {"gzip": gzip.open, "xz": lzma.open, "bzip2": bz2.open}
# A compressed RDS file inside a zip file has two.
_MOST_WRAPPINGS = 2


def unpack(given: str, name: str, stack: contextlib.ExitStack) -> tuple[Path, str]:
    """A plain file or a folder, and its format. Any copies last until the stack is closed."""
    path = Path(given)
    if given == STANDARD_INPUT:
        if sys.stdin.isatty():
            raise InputError("Nothing is piped to standard input. Pipe a table, or name a file.")
        path = _copy(sys.stdin.buffer, "", stack)
    elif path.is_dir():
        return path, "parquet folder"
    elif path.is_fifo():
        path = _copy(stack.enter_context(path.open("rb")), path.name, stack)
    elif not path.is_file():
        raise InputError(f"There is no file {name}.")
    for _ in range(_MOST_WRAPPINGS + 1):
        kind = _format(path)
        if kind == "zip":
            archive = stack.enter_context(zipfile.ZipFile(path))
            if any(member.startswith("xl/") for member in archive.namelist()):
                return path, "excel"
            member = _only_member(archive, name)
            path = _copy(stack.enter_context(archive.open(member)), member, stack)
        elif kind in _DECOMPRESSORS:
            path = _copy(stack.enter_context(_DECOMPRESSORS[kind](path)), path.stem, stack)
        else:
            return path, kind
    raise InputError(f"{name} holds archives within archives. Unpack it first.")


def _format(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(32)
    fallback = _SUFFIXES.get(path.suffix.lower(), "text")
    return next((kind for mark, kind in _SIGNATURES.items() if head.startswith(mark)), fallback)


def _only_member(archive: zipfile.ZipFile, name: str) -> str:
    members = [
        member
        for member in archive.namelist()
        if not member.endswith("/") and not PurePosixPath(member).name.startswith(".")
    ]
    if "mimetype" in members:
        raise InputError(f"{name} is an OpenDocument file. Save it as Excel or CSV.")
    if len(members) != 1:
        raise InputError(
            f"{name} holds {len(members):,} files ({', '.join(members[:8])}), but it must hold one "
            "table. Unpack it, and name the one to read."
        )
    return members[0]


def _copy(source: IO[bytes], name: str, stack: contextlib.ExitStack) -> Path:
    """Readers need to seek. Only the name's suffix is kept, so an archive cannot choose a path."""
    folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="causalband-"))
    path = Path(folder) / f"table{PurePosixPath(name).suffix}"
    with path.open("wb") as copy:
        shutil.copyfileobj(source, copy)
    return path
