"""From Python to solver obligations, and from the solver's answers to verdicts. Knows no exchange rule."""
