"""The ``ocr2tex`` command."""
