"""The `mddsat` command."""

import argparse
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module, metadata

from mddsat import commands, registration


def _parser() -> argparse.ArgumentParser:
    package = metadata.metadata("mddsat")
    parser = argparse.ArgumentParser(prog="mddsat", description=package["Summary"])
    parser.add_argument("--version", action="version", version=f"mddsat {package['Version']}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for _, name, _ in pkgutil.iter_modules(commands.__path__):
        if name.startswith("_"):
            continue
        module = import_module(f"{commands.__name__}.{name}")
        subparser = subparsers.add_parser(name, help=module.__doc__, description=module.__doc__)
        subparser.set_defaults(run=module.run)
        if hasattr(module, "add_arguments"):
            module.add_arguments(subparser)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one subcommand and return the exit code."""
    try:
        parsed = _parser().parse_args(arguments)
        code: int = parsed.run(parsed)
    except (OSError, registration.RegistrationError, commands.CommandError) as error:
        print(f"mddsat: {error}", file=sys.stderr)
        return 1
    return code
