"""The line reader: a network that reads a whole line at once, words and symbols together."""
