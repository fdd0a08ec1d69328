"""The published image-to-LaTeX systems that we compare with, made of shared parts."""
