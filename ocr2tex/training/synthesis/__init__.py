"""Makes writing and pictures whose truth is known."""
