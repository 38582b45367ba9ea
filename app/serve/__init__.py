"""A page in which to work without a terminal."""
