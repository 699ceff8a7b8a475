import pytest

from services.api.app import create_app
from shared.settings import Settings
from tests.apis import start_api  # noqa: F401
from tests.stores import empty_url, postgres, store  # noqa: F401


@pytest.fixture
def make_web(store):  # noqa: F811
    """Call it with settings for a client of the application, with no server between them."""
    return lambda **settings: create_app(store, Settings(**settings)).test_client()


@pytest.fixture
def web(make_web):
    return make_web()
