"""Rule 1080.07, earlier 1080.08: the opening, the live auction and the book for Complex Orders."""
