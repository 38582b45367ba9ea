"""What must hold of each mechanism, stated apart from the code that it checks."""
