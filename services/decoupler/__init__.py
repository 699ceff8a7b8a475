"""Picks wedges, keeps workers fed, chooses the method and ends jobs."""
