"""`--engine cp-sat`: the parsed model handed to OR-Tools, as a peer and as an oracle.

To be an oracle, it shares no code with the lowering, the diagram builders or the checker.
"""

from fzn_backend.engines.cp_sat.search import CpSatSearch

__all__ = ["CpSatSearch"]
