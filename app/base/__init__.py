"""What every job stands on: errors, options, the disk, the cache, processes and users' code."""
