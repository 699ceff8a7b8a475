from tests.stores import empty_url, postgres, store  # noqa: F401
