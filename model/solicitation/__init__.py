"""Phlx Rule 1081, the Solicitation Mechanism, on one series, as proposed in Release 34-73441."""
