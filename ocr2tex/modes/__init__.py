"""A reader for each mode, behind one interface, and the model folders that they load."""
