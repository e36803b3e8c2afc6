"""Mutation that libFuzzer steers by the coverage of the product's Python."""

import random
import sys
import tempfile
from functools import partial
from pathlib import Path

import atheris

from tests.fuzzing.campaign import Campaign

with atheris.instrument_imports(
    include=["decision_diagrams", "encoders", "fzn_backend", "knowledge_compiler"]
):
    from tests.fuzzing.readers import READERS, check_file

_SAMPLES = 100


def fuzz(name, seed, seconds):
    """libFuzzer ends the process, and counts wall time. The first fault stops it."""
    campaign = Campaign(name)

    def attempt(data):
        campaign.attempt(partial(check_file, name), data, repr(data))
        assert not campaign.faults

    corpus = Path(tempfile.mkdtemp(prefix="mddsat-fuzzing-"))
    for number in range(seed, seed + _SAMPLES):
        (corpus / str(number)).write_bytes(READERS[name].write(random.Random(number)).encode())
    flags = [f"-seed={seed + 1}", f"-max_total_time={seconds}", f"-artifact_prefix={corpus}/"]
    atheris.Setup(
        [sys.argv[0], *flags, "-verbosity=0", "-print_final_stats=1", str(corpus)], attempt
    )
    atheris.Fuzz()
