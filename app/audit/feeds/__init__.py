"""Auditing a feed. After every message the book is the feed's, so one fault cannot breed others."""
