"""Finding what a rule change changes."""
