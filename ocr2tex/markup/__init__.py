"""The expression tree, and the notations that it is read from and written in."""
