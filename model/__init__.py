"""The reference engines. Prices are whole cents or other `Units`, and times milliseconds; nothing here does I/O."""
