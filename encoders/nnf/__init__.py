"""Circuits as clauses, after Abío et al., section 4, and Kučera and Savický."""
