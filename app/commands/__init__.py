"""One module for each command. Each imports its solver or search library only when it runs."""
