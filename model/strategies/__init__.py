"""What every mechanism for Complex Orders shares: legs, the cPBBO, leg prices, and the session around them."""
