"""Register the solver with MiniZinc and its IDE."""

import argparse
import shutil

from mddsat import registration


def run(arguments: argparse.Namespace) -> int:
    path = registration.write_configuration(registration.user_folder())
    print(f"Registered mddsat in {path}")
    if shutil.which("minizinc") is None:
        print("`minizinc` is not on PATH. Install MiniZinc 2.6.4 or later, or use its IDE.")
    print("Run `minizinc --solver mddsat MODEL.mzn`, or restart the IDE and pick mddsat.")
    return 0
