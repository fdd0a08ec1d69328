"""Reads the training data."""
