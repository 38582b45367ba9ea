"""What the words are made of in which users put questions and invariants of their own."""
