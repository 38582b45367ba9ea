"""The continuous price/time book that most matching engines implement."""
