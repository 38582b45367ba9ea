"""Terms, their axioms, induction, and their text as SMT-LIB. Nothing here knows Python."""
