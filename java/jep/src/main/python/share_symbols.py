"""Makes the symbols of Python's library global, which its extension modules rely on.

Java loads libraries privately, and ctypes is itself an extension module. But importing a library
opens it with the flags in sys, even if it then turns out not to be a module.
"""

import importlib.machinery
import os
import sys


def share_symbols(library: str) -> None:
    if os.name != "posix":
        return
    flags = sys.getdlopenflags()
    sys.setdlopenflags(os.RTLD_NOW | os.RTLD_GLOBAL)
    loader = importlib.machinery.ExtensionFileLoader("libpython", library)
    try:
        loader.create_module(importlib.machinery.ModuleSpec("libpython", loader, origin=library))
    except ImportError:
        pass
    finally:
        sys.setdlopenflags(flags)
