"""Tells a line's words from its mathematics, and reads them."""
