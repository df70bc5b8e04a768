"""Settings, read from the environment. docs/administrator/operations.md lists the variables."""

import os
from datetime import timedelta
from pathlib import Path
from typing import Any

import django_stubs_ext
from celery.schedules import crontab
from psycopg import IsolationLevel

from config import environment as env
from config.admin_site import UNFOLD as UNFOLD
from config.api import REST_FRAMEWORK as REST_FRAMEWORK
from config.api import SPECTACULAR_SETTINGS as SPECTACULAR_SETTINGS
from config.data_dir import folder, stored_secret_key

django_stubs_ext.monkeypatch()

BASE_DIR = Path(__file__).resolve().parent.parent
DATA_DIR = folder(Path(env.text("DATA_DIR", "data")).resolve())

DEBUG = env.flag("DEBUG")
SECRET_KEY = env.text("SECRET_KEY") or stored_secret_key(DATA_DIR)
ALLOWED_HOSTS = env.text("ALLOWED_HOSTS", "localhost,127.0.0.1,[::1]").replace(",", " ").split()
PORT = env.number("PORT", 8000, most=65_535)

HTTPS = env.flag("HTTPS")
#: How many proxies of our own add to X-Forwarded-For.
PROXY_COUNT = env.number("PROXY_COUNT", 1) if HTTPS else 0
if HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_REDIRECT_EXEMPT = ["^health/$"]
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    # Browsers' preload lists take no site below a year, so the default commits to nothing lasting.
    SECURE_HSTS_SECONDS = env.number("HSTS_SECONDS", 180 * 86_400)
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
CSRF_FAILURE_VIEW = "core.web.problems.csrf_failure"

#: Requests a minute. 0 means no limit.
RATE_LIMITS = {
    "api": env.number("API_RATE_LIMIT", 600),  # for each key
    "public": env.number("PUBLIC_RATE_LIMIT", 120),  # for each address
    "login": env.number("LOGIN_RATE_LIMIT", 30),  # for each address
    "export": 10,  # for each user
    "password-link": 1,  # for each user
}

INSTALLED_APPS = [
    "config",
    "settlements",
    "billing",
    "metering",
    "tariffs",
    "core",
    "unfold",
    "unfold.contrib.filters",
    "unfold.contrib.forms",
    "unfold.contrib.import_export",
    "unfold.contrib.simple_history",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "import_export",
    "simple_history",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
    "rest_framework",
    "rest_framework_api_key",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

# A scenario with every electricity area and level has well over the default of 1,000 form fields.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "core.web.policy.ContentSecurityPolicy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "core.web.limits.PageLimits",
    "core.web.deadlocks.ExplainDeadlocks",
    "core.logins.two_factor.SecondFactorGate",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.database("DATABASE_URL")
    or {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "netzentgelt.sqlite3"}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # SQLite has no row locks. Taking the write lock as a transaction begins stands in for them.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL",
    }
else:
    # Code locks a row and then reads what the lock's last holder wrote. A stricter server default would hide that.
    DATABASES["default"].setdefault("OPTIONS", {})["isolation_level"] = IsolationLevel.READ_COMMITTED
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "core.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AUTHENTICATION_BACKENDS = ["core.logins.lockout.LockoutBackend", "django.contrib.auth.backends.ModelBackend"]
LOGIN_URL = "portal:login"
LOGIN_REDIRECT_URL = "admin:index"  # the portal's login names its own
SESSION_COOKIE_AGE = 12 * 3600
PASSWORD_RESET_TIMEOUT = 3 * 86_400
STAFF_NEED_TWO_FACTOR = env.flag("STAFF_NEED_TWO_FACTOR")
OTP_TOTP_ISSUER = "Netzentgelt"

# By name and address together, so that a stranger cannot lock a user out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_ENABLE_ADMIN = AXES_VERBOSE = False
AXES_CLIENT_IP_CALLABLE = "core.web.limits.client_address"
AXES_LOCKOUT_CALLABLE = "core.logins.lockout.locked_out"

LANGUAGE_CODE = "de"
LANGUAGES = [("de", "Deutsch"), ("en", "English")]
LOCALE_PATHS = [BASE_DIR / "config" / "locale"]
FORMAT_MODULE_PATH = "config.formats"
TIME_ZONE = "Europe/Vienna"
USE_TZ = True

STATIC_URL = "static/"
WHITENOISE_USE_FINDERS = True  # serves straight from the packages, so there is no collectstatic step
MEDIA_ROOT = Path(env.text("DOCUMENTS_DIR") or DATA_DIR / "documents").resolve()

SENDS_EMAIL = bool(env.text("EMAIL_URL"))
vars().update(env.mail_server("EMAIL_URL"))
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.text("EMAIL_FROM", "netzentgelt@localhost")

#: Lets the person who edited a tariff version publish it too.
ONE_PERSON_INSTALLATION = env.flag("ONE_PERSON_INSTALLATION")
SIMPLE_HISTORY_REVERT_DISABLED = True

IMPORT_EXPORT_IMPORT_PERMISSION_CODE = "add"
IMPORT_EXPORT_EXPORT_PERMISSION_CODE = "view"

BROKERS = ("redis", "rediss", "amqp", "amqps")
EMBEDDED_BROKER = not env.text("CELERY_BROKER_URL")
CELERY_BROKER_URL = "filesystem://" if EMBEDDED_BROKER else env.url("CELERY_BROKER_URL", *BROKERS)
if EMBEDDED_BROKER:
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(folder(DATA_DIR / "queue")),
        "data_folder_out": str(DATA_DIR / "queue"),
        "control_folder": str(folder(DATA_DIR / "queue-control")),
    }
    CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_TASK_DEFAULT_QUEUE = env.text("CELERY_QUEUE", "netzentgelt")
CELERY_TASK_ACKS_LATE = CELERY_TASK_REJECT_ON_WORKER_LOST = True
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TIMEZONE = TIME_ZONE
CELERY_BEAT_SCHEDULE_FILENAME = str(DATA_DIR / "beat-schedule")

# 07:00 is after the last gas day of the month has ended.
MONTH_END = crontab(day_of_month=env.number("MONTH_END_DAY", 3, least=1, most=28), hour=7, minute=0)
CELERY_BEAT_SCHEDULE = {
    "bill-last-month": {"task": "billing.bill_last_month", "schedule": MONTH_END},
    "settle-last-month": {"task": "settlements.settle_last_month", "schedule": MONTH_END},
    "match-bank-transactions": {"task": "billing.match_bank_transactions", "schedule": crontab(hour=3, minute=0)},
    "send-due-emails": {"task": "billing.send_due_emails", "schedule": crontab(minute="*/5")},
    "set-off-credit": {"task": "billing.set_off_credit", "schedule": crontab(hour=3, minute=0)},
    "remove-abandoned-files": {"task": "metering.remove_abandoned_files", "schedule": crontab(hour=3, minute=0)},
    "remove-expired-logins": {"task": "core.remove_expired_logins", "schedule": crontab(hour=3, minute=0)},
    "resume-stalled-jobs": {"task": "core.resume_stalled_jobs", "schedule": crontab(minute="*/5")},
}
JOB_CHUNK_SIZE = env.number("JOB_CHUNK_SIZE", 500, least=1)
WORKER_PROCESSES = env.number("WORKER_PROCESSES", os.cpu_count() or 1, least=1)

# Holds nothing that must last: a long step's progress, and counts for rate limits.
ON_REDIS = CELERY_BROKER_URL.startswith(("redis://", "rediss://"))
if ON_REDIS:
    CELERY_BROKER_TRANSPORT_OPTIONS = {"global_keyprefix": f"{CELERY_TASK_DEFAULT_QUEUE}:"}
CACHE_URL = env.url("CACHE_URL", "redis", "rediss", "unix") or (CELERY_BROKER_URL if ON_REDIS else "")
CACHES = {
    "default": {
        "BACKEND": f"django.core.cache.backends.{'redis.RedisCache' if CACHE_URL else 'filebased.FileBasedCache'}",
        "LOCATION": CACHE_URL or DATA_DIR / "cache",
        "KEY_PREFIX": CELERY_TASK_DEFAULT_QUEUE,
    }
}

LOG_LEVEL = env.choice("LOG_LEVEL", "warning", ("debug", "info", "warning", "error", "critical")).upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "core.logs.Formatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": LOG_LEVEL},
    "loggers": {
        "kombu.connection": {"level": "ERROR"},  # warns that the filesystem transport has no host name
        "axes": {"level": "ERROR"},  # names users and their addresses
        "django": {"handlers": []},
    },
}
