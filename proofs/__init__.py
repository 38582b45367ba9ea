"""From Python source to solver obligations, and from those to verdicts. Knows no exchange rule."""
