"""Batch benchmarks and the comparison report. Run ``python -m benchmarks --help``."""
