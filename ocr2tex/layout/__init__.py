"""Candidate symbols to an expression tree."""
