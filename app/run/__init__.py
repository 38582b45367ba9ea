"""Playing scenarios on the engine."""
