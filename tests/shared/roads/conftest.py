from tests.osrm import stand_in  # noqa: F401
