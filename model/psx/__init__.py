"""PSX Rule 3307: a continuous book for equities, under price/time or pro rata (SEC Release 34-72250)."""
