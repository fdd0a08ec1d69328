"""A picture to a mask of its ink."""
