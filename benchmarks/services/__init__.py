"""Benchmarks of the services, on the commands and settings of docker-compose.yml.

They start Postgres and Redis as the tests do, so they need the `dev` extra.
"""
