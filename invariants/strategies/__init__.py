"""What holds of the legs under every mechanism for Complex Orders."""

from ruleproof.invariants.claims import Invariant

INVARIANTS: tuple[Invariant, ...] = ()
READINGS: dict[str, str] = {}
