"""Fuzz the readers, and the solver against brute force. The exit code is 1 after a fault."""

import argparse
import faulthandler
import resource
import sys

from tests.fuzzing.campaign import Campaign

_MEMORY_BYTES = 4 * 2**30


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.fuzzing", description=__doc__)
    add = parser.add_argument
    add("targets", nargs="*", metavar="TARGET", help="default: all; see tests/fuzzing/targets.py")
    add("--seconds", type=int, default=60, help="of CPU time, for all targets together")
    add("--seed", type=int, default=0, help="of the first case; each further case takes the next")
    add("--cases", type=int, default=sys.maxsize, help="at most this many for each target")
    add("--guided", action="store_true", help="let atheris mutate for one reader, by coverage")
    add("--trace", action="store_true", help="print each seed first, to find one that crashes")
    arguments = parser.parse_args()

    faulthandler.enable()
    if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, resource.RLIM_INFINITY))
    if arguments.guided:  # this must be the first to import the product
        from tests.fuzzing.guided import fuzz

    from tests.fuzzing.targets import READERS, TARGETS

    known = READERS if arguments.guided else TARGETS
    names = arguments.targets or list(known)
    if not known.keys() >= set(names) or (arguments.guided and len(names) > 1):
        parser.error(f"name {'one' if arguments.guided else 'any'} of {', '.join(known)}")
    if arguments.guided:
        fuzz(names[0], arguments.seed, arguments.seconds)
    faults = 0
    for name in names:
        campaign = Campaign(name, traces=arguments.trace)
        seeds = range(arguments.seed, arguments.seed + arguments.cases)
        campaign.run(TARGETS[name], seeds, arguments.seconds / len(names))
        print(campaign.summary(), flush=True)
        faults += len(campaign.faults)
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
