"""A line to a shortlist of candidate symbols."""
