"""Check the installation, MiniZinc and the registration, and name the cure for each fault."""

import argparse


def run(arguments: argparse.Namespace) -> int:
    from mddsat._diagnosis import Verdict, findings

    faults = 0
    for verdict, fact, cure in findings():
        faults += verdict is Verdict.FAULT
        print(f"{verdict:6} {fact}", flush=True)
        if cure:
            print(f"{'':6} Cure: {cure}", flush=True)
    print(f"{faults} fault{'s' * (faults > 1)} found." if faults else "mddsat is ready.")
    return 1 if faults else 0
