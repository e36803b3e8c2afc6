"""The `mddsat` command."""

import argparse
import shutil
import sys
from collections.abc import Callable, Sequence
from importlib import metadata

from mddsat import registration


def _install() -> None:
    path = registration.write_configuration(registration.user_folder())
    print(f"Registered mddsat in {path}")
    if shutil.which("minizinc") is None:
        print("`minizinc` is not on PATH. Install MiniZinc 2.6.4 or later, or use its IDE.")
    print("Run `minizinc --solver mddsat MODEL.mzn`, or restart the IDE and pick mddsat.")


def _uninstall() -> None:
    folder = registration.user_folder()
    if registration.remove_configuration(folder):
        print(f"Removed mddsat from {folder}")
    else:
        print(f"mddsat is not registered in {folder}: nothing to remove")


_SUBCOMMANDS: dict[str, tuple[Callable[[], None], str]] = {
    "install": (_install, "register the solver with MiniZinc and its IDE"),
    "uninstall": (_uninstall, "remove that registration"),
}


def _parser() -> argparse.ArgumentParser:
    package = metadata.metadata("mddsat")
    parser = argparse.ArgumentParser(prog="mddsat", description=package["Summary"])
    parser.add_argument("--version", action="version", version=f"mddsat {package['Version']}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, (run, summary) in _SUBCOMMANDS.items():
        subparsers.add_parser(name, help=summary, description=summary).set_defaults(run=run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one subcommand and return the exit code."""
    try:
        _parser().parse_args(arguments).run()
    except (OSError, registration.RegistrationError) as error:
        print(f"mddsat: {error}", file=sys.stderr)
        return 1
    return 0
