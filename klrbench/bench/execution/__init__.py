"""Running cells: the cache, and the workers."""
