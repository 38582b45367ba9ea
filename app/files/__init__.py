"""From bytes to events and rulebooks: scenarios, logs, and the files that change a rulebook."""
