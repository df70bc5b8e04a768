"""The product's settings, on a throwaway data folder. `DATABASE_URL` moves the suite to PostgreSQL."""

import atexit
import os
import shutil
import tempfile

os.environ["DATA_DIR"] = tempfile.mkdtemp(prefix="netzentgelt-test-")
os.environ.pop("CELERY_BROKER_URL", None)
os.environ.pop("CACHE_URL", None)  # the tests empty the cache
atexit.register(shutil.rmtree, os.environ["DATA_DIR"], ignore_errors=True)

from config.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
RATE_LIMITS = dict.fromkeys(RATE_LIMITS, 0)  # noqa: F405 - all tests come from one address
