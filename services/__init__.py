"""The services. Not public."""
