"""Ink to blocks and lines, in reading order."""
