"""The solver configuration through which MiniZinc and its IDE find mddsat."""

import json
import shutil
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from fzn_backend import flags

__all__ = ["RegistrationError", "remove_configuration", "user_folder", "write_configuration"]

_CONFIGURATION = "mddsat.msc"
_LIBRARY_LINKS = "mddsat-mznlib"


class RegistrationError(Exception):
    """The installation lacks a part that the configuration must name."""


def user_folder() -> Path:
    """The folder of the user's own solvers, which both `minizinc` and the IDE search."""
    return Path.home() / ".minizinc" / "solvers"


def write_configuration(folder: Path) -> Path:
    """Register this installation in `folder`, making it if need be, and return the `.msc` file.

    MiniZinc finds the solver if `folder` is `user_folder()` or is on `MZN_SOLVER_PATH`.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     write_configuration(Path(folder)).name
    'mddsat.msc'
    """
    folder = folder.absolute()
    library, links = _library(), folder / _LIBRARY_LINKS
    text = json.dumps(_configuration(links), indent=2) + "\n"
    remove_configuration(folder)
    _link_library(library, links)
    path = folder / _CONFIGURATION
    path.write_text(text, encoding="utf-8")
    return path


def remove_configuration(folder: Path) -> bool:
    """Undo `write_configuration(folder)`, and tell whether mddsat was registered there."""
    path, links = folder / _CONFIGURATION, folder / _LIBRARY_LINKS
    was_registered = path.exists()
    path.unlink(missing_ok=True)
    if links.exists():
        shutil.rmtree(links)
    return was_registered


def _link_library(library: Path, links: Path) -> None:
    """Fill `links` with a link to each library file, `override_NAME.mzn` appearing as `NAME.mzn`.

    MiniZinc prints a deprecation warning on every run if a solver's file has the real name of a
    global constraint, and a wheel cannot hold links. Without the overrides the library is still
    right, only slower to compile.
    """
    links.mkdir(parents=True)
    for file in library.glob("*.mzn"):
        (links / file.name.removeprefix("override_")).symlink_to(file)


def _configuration(library: Path) -> dict[str, object]:
    # MiniZinc 2.6.4 drops a file with a key that it does not know, such as `inputType`.
    package = metadata.metadata("mddsat")
    return {
        "id": "org.mddsat.mddsat",
        "name": "mddsat",
        "description": package["Summary"],
        "version": package["Version"],
        "executable": str(_executable()),
        "mznlib": str(library),
        "tags": ["cp", "lcg", "int"],
        "stdFlags": flags.standard_flags(),
        "extraFlags": flags.extra_flags(),
    }


def _executable() -> Path:
    """This installation's `fzn-mddsat`, by full path: the IDE lacks the shell's PATH."""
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
