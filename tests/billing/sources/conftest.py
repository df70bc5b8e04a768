from tests.billing.verified import database  # noqa: F401 - it applies to every test here
