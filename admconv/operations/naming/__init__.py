"""Short names that keep their meaning."""
