"""Running cases under a limit on their time, and reporting each kind of fault once."""

import os
import signal
import traceback
from collections import Counter
from contextlib import contextmanager

_CASE_SECONDS = 10


class Overrun(BaseException):
    """No handler in the product may take this for a failure of its own."""


@contextmanager
def cpu_limit(seconds):
    """Raises `Overrun`. An enclosing limit waits meanwhile."""

    def overrun(*_):
        raise Overrun(f"more than {seconds} s of CPU time")

    handler = signal.signal(signal.SIGPROF, overrun)
    left, _ = signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, left)
        signal.signal(signal.SIGPROF, handler)


def cpu_seconds():
    return sum(os.times()[:4])


class Campaign:
    """A case returns words for what it has reached, and raises at a fault."""

    def __init__(self, name, *, traces=False):
        self.name = name
        self.cases = 0
        self.reached = Counter()
        self.faults = Counter()
        self._traces = traces
        self._started = cpu_seconds()

    def run(self, case, seeds, seconds):
        for seed in seeds:
            if cpu_seconds() - self._started >= seconds:
                return
            self.attempt(case, seed, f"{self.name} --seed {seed} --cases 1")

    def attempt(self, case, argument, label):
        if self._traces:
            print(label, flush=True)
        self.cases += 1
        try:
            with cpu_limit(_CASE_SECONDS):
                self.reached.update(set(case(argument)))
        except (Exception, Overrun) as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            kind = type(error), frame.filename, frame.lineno
            self.faults[kind] += 1
            print(f"FAULT {type(error).__name__}: {label}", flush=True)
            if self.faults[kind] == 1:
                print("".join(traceback.format_exception(error, limit=-8)), flush=True)

    def summary(self):
        reached = ", ".join(f"{word} {count}" for word, count in sorted(self.reached.items()))
        spent = f"{self.cases} cases in {cpu_seconds() - self._started:.1f} s"
        return f"{self.name}: {spent}, {self.faults.total()} faults; reached: {reached}"
