"""From the lines of pages to a document of blocks, and from that to its notations."""
