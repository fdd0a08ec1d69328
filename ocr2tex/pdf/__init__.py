"""From the glyphs of a PDF's own text to the lines of a result."""
