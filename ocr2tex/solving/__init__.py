"""Works out what was read, with SymPy. Objects are built from the tree; no text is evaluated."""
