"""Pixels to ink, lines and candidate symbols."""
