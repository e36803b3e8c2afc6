"""A short way to the source of a submodule, for a command whose start is mostly imports.

Python asks each finder in turn, and the last one tries every suffix in every folder. That is about
a tenth of what it takes to import a small module.
"""

import os
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, SourceFileLoader


class _Finder:
    def __init__(self, packages: Sequence[str]) -> None:
        self._prefixes = tuple(f"{package}." for package in packages)

    def find_spec(
        self, name: str, path: Sequence[str] | None, _: object = None
    ) -> ModuleSpec | None:
        """None leaves the module to Python's own finders, as for a package or a kernel."""
        if not path or not name.startswith(self._prefixes):
            return None
        source = f"{path[0]}{os.sep}{name.rpartition('.')[2]}.py"
        if not os.access(source, os.R_OK):
            return None
        spec = ModuleSpec(name, SourceFileLoader(name, source), origin=source)
        spec.has_location = True
        return spec


def find_directly(*packages: str) -> None:
    """From now on, look for the modules of these packages in their folders first."""
    sys.meta_path.insert(0, _Finder(packages))
