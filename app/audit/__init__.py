"""Holding the trades that an exchange reported against its rule."""
