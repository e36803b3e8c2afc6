"""Remove the solver's registration with MiniZinc."""

import argparse

from mddsat import registration


def run(arguments: argparse.Namespace) -> int:
    folder = registration.user_folder()
    if registration.remove_configuration(folder):
        print(f"Removed mddsat from {folder}")
    else:
        print(f"mddsat is not registered in {folder}: nothing to remove")
    return 0
