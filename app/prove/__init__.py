"""Proving the icontract contracts of a user's own functions."""
