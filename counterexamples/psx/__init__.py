"""What the search for counterexamples must know of PSX."""
