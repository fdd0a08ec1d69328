"""Training data, its synthesis, and the recipes that rebuild the models."""
