"""Testing whether the invariants pin the engine down."""
