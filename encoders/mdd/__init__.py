"""Abío, Gange, Mayer-Eichberger and Stuckey: On CNF Encodings of Decision Diagrams."""
