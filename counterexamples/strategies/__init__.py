"""What the search for counterexamples must know of a strategy's legs."""
