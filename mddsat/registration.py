"""The solver configuration through which MiniZinc and its IDE find mddsat."""

import json
import shutil
import sys
import sysconfig
from pathlib import Path
from typing import Any

__all__ = ["RegistrationError", "remove_configuration", "user_folder", "write_configuration"]

DESCRIPTION = "A MiniZinc solver for models whose rules are decision diagrams"
CONFIGURATION = "mddsat.msc"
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
    targets, links = link_targets(), folder / _LIBRARY_LINKS
    # MiniZinc 2.6.4 does not know JSON's \u escapes, so a path is written as its bytes.
    text = json.dumps(settings(links), indent=2, ensure_ascii=False) + "\n"
    remove_configuration(folder)
    links.mkdir(parents=True)
    for name, target in targets.items():
        (links / name).symlink_to(target)
    path = folder / CONFIGURATION
    path.write_text(text, encoding="utf-8", errors="surrogateescape")
    return path


def remove_configuration(folder: Path) -> bool:
    """Undo `write_configuration(folder)`, and tell whether mddsat was registered there."""
    path, links = folder / CONFIGURATION, folder / _LIBRARY_LINKS
    was_registered = path.exists()
    path.unlink(missing_ok=True)
    if links.exists():
        shutil.rmtree(links)
    return was_registered


def link_targets() -> dict[str, Path]:
    """Each library file by the name of its link: `override_NAME.mzn` appears as `NAME.mzn`.

    MiniZinc prints a deprecation warning on every run if a solver's file has the real name of a
    global constraint, and a wheel cannot hold links. Without the overrides the library is still
    right, only slower to compile.
    """
    return {file.name.removeprefix("override_"): file for file in _library().glob("*.mzn")}


def settings(links: Path) -> dict[str, Any]:
    from fzn_backend import flags

    # MiniZinc 2.6.4 drops a file with a key that it does not know, such as `inputType`.
    return {
        "id": "org.mddsat.mddsat",
        "name": "mddsat",
        "description": DESCRIPTION,
        "version": version(),
        "executable": str(executable()),
        "mznlib": str(links),
        "tags": ["cp", "lcg", "int"],
        "stdFlags": flags.standard_flags(),
        "extraFlags": flags.extra_flags(),
    }


def version() -> str:
    from importlib import metadata

    try:
        return metadata.version("mddsat")
    except metadata.PackageNotFoundError:
        raise _not_installed("the package's metadata is missing") from None


def executable() -> Path:
    """This installation's `fzn-mddsat`, by full path: the IDE lacks the shell's PATH."""
    schemes = [sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user")]
    folders = [Path(sysconfig.get_path("scripts", scheme)) for scheme in schemes]
    for folder in folders:
        if (folder / "fzn-mddsat").is_file():
            return folder / "fzn-mddsat"
    raise _not_installed(f"fzn-mddsat is not in {folders[0]}")


def _not_installed(evidence: str) -> RegistrationError:
    return RegistrationError(f"{evidence}. Install mddsat with `{sys.executable} -m pip install`.")


def _library() -> Path:
    return shipped_folder("mznlib", "redefinitions.mzn")


def shipped_folder(name: str, file: str) -> Path:
    """The folder that holds this file: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    for parent in (package, package.parent):
        if (parent / name / file).is_file():
            return parent / name
    raise RegistrationError(f"{name}/ is missing from {package}. Install mddsat again.")
