"""The reference engines. Prices are whole cents and times are milliseconds; nothing here does I/O."""
