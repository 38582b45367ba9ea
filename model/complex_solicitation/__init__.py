"""Phlx Rule 1081, the Solicitation Mechanism, on one Complex Order Strategy, as proposed in Release 34-73441."""
