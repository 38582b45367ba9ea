"""From Python source to terms: statements, expressions, values, built-ins and contracts."""
