"""Finding the branches of a rule that nothing reaches."""
