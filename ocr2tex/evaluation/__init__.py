"""Scoring recognisers on labelled data."""
