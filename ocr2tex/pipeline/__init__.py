"""The stages from a picture to its lines, in order."""
