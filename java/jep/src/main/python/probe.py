"""Run by the user's Python: prints where its Jep and its library are, then its import path."""

import importlib.util
import sys
import sysconfig
from pathlib import Path


def library() -> str:
    """The shared library that embeds this Python; empty if it has none."""
    version = "{}.{}".format(*sys.version_info)
    names = [
        sysconfig.get_config_var("INSTSONAME") or "",
        f"libpython{version}.so.1.0",
        f"libpython{version}.dylib",
        f"python{version.replace('.', '')}.dll",
    ]
    folders = [sysconfig.get_config_var("LIBDIR") or "", f"{sys.base_prefix}/lib", sys.base_prefix]
    paths = (Path(folder, name) for folder in folders for name in names)
    return next((str(path) for path in paths if path.is_file() and path.suffix != ".a"), "")


jep = importlib.util.find_spec("jep")
folder = str(Path(jep.origin).parent) if jep and jep.origin else ""
lines = [folder, library(), sys.base_prefix, sys.executable, *filter(None, sys.path)]
sys.stdout.buffer.write("\n".join(lines).encode())
