"""What all services agree on. Not public."""
