"""What the search for counterexamples must know of the plain book."""
