"""The solver configuration through which MiniZinc and its IDE find mddsat."""

import json
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from fzn_backend import flags

__all__ = ["RegistrationError", "configuration_path", "user_folder", "write_configuration"]


class RegistrationError(Exception):
    """The installation lacks a part that the configuration must name."""


def user_folder() -> Path:
    """The folder of the user's own solvers, which both `minizinc` and the IDE search."""
    return Path.home() / ".minizinc" / "solvers"


def configuration_path(folder: Path) -> Path:
    """The file that registers mddsat in `folder`.

    >>> configuration_path(Path("solvers")).name
    'mddsat.msc'
    """
    return folder / "mddsat.msc"


def write_configuration(folder: Path) -> Path:
    """Register this installation in `folder`, making it if need be, and return the file written.

    MiniZinc finds the solver if `folder` is `user_folder()` or is on `MZN_SOLVER_PATH`.
    """
    text = json.dumps(_configuration(), indent=2) + "\n"
    folder.mkdir(parents=True, exist_ok=True)
    path = configuration_path(folder)
    path.write_text(text, encoding="utf-8")
    return path


def _configuration() -> dict[str, object]:
    # MiniZinc 2.6.4 drops a file with a key that it does not know, such as `inputType`.
    package = metadata.metadata("mddsat")
    return {
        "id": "org.mddsat.mddsat",
        "name": "mddsat",
        "description": package["Summary"],
        "version": package["Version"],
        "executable": str(_executable()),
        "mznlib": str(_library()),
        "tags": ["cp", "lcg", "int"],
        "stdFlags": flags.standard_flags(),
        "extraFlags": flags.extra_flags(),
    }


def _executable() -> Path:
    """The `fzn-mddsat` of this installation, by full path: the IDE does not have the shell's PATH."""
    schemes = [sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user")]
    folders = [Path(sysconfig.get_path("scripts", scheme)) for scheme in schemes]
    for folder in folders:
        if (folder / "fzn-mddsat").is_file():
            return folder / "fzn-mddsat"
    raise RegistrationError(
        f"fzn-mddsat is not in {folders[0]}. Install mddsat with `{sys.executable} -m pip install`."
    )


def _library() -> Path:
    """The MiniZinc library: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    for parent in (package, package.parent):
        if (parent / "mznlib" / "redefinitions.mzn").is_file():
            return parent / "mznlib"
    raise RegistrationError(f"mznlib/ is missing from {package}. Install mddsat again.")
