"""What the search for counterexamples must know of Rule 1080.07."""
