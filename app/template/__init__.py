"""An empty table of events to fill in."""
