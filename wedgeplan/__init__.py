"""Wedgeplan: a route planner for large fleets."""
