"""Proofs with no hints: lemmas are guessed from sample calls, and then proved by induction."""
