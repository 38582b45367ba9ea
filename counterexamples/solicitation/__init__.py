"""What the search for counterexamples must know of the Solicitation Auction for simple orders."""
