import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

import waitress
from django.conf import settings
from django.core.management.base import CommandParser
from django.core.wsgi import get_wsgi_application

from core import commands
from core.refusals import Refusal
from core.text import Text

PAUSE_BEFORE_RESTART = 2
#: It keeps the working folder, against which relative settings are read, and -P keeps that off the import path.
WORKER = ["-P", "-m", "config", "worker"]


def add_address_arguments(parser: CommandParser) -> None:
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=settings.PORT)


class Command(commands.Command):
    help = "Serves the admin, portal and API. Without CELERY_BROKER_URL it also runs a worker and the scheduler."

    def add_arguments(self, parser: CommandParser) -> None:
        add_address_arguments(parser)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        try:
            server = waitress.create_server(get_wsgi_application(), host=host, port=port, threads=8, **_proxy_options())
        except (OSError, ValueError, OverflowError) as error:
            reason = Text(
                "Cannot listen on {host}:{port} ({error}). Choose another port with --port or PORT.",
                host=host,
                port=port,
                error=str(error),
            )
            raise Refusal(reason) from error
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with _embedded_worker() if settings.EMBEDDED_BROKER else nullcontext(), suppress(KeyboardInterrupt):
            self.tell(Text("Serving on http://{host}:{port}/. Stop with Ctrl+C.", host=host, port=port))
            server.run()


def _proxy_options() -> dict[str, Any]:
    """Waitress drops a proxy's headers unless told otherwise, and Django would then redirect to HTTPS for ever."""
    return {"clear_untrusted_proxy_headers": False} if settings.SECURE_PROXY_SSL_HEADER else {}


@contextmanager
def _embedded_worker() -> Iterator[None]:
    """Starts it again if it dies, as a service manager would."""
    import_path = os.pathsep.join(sys.path)
    environment = os.environ | {"DATA_DIR": str(settings.DATA_DIR), "PYTHONPATH": import_path}
    stopping = threading.Event()

    def supervise() -> None:
        while not stopping.is_set():
            with subprocess.Popen([sys.executable, *WORKER], env=environment) as worker:
                while not stopping.wait(0.5) and worker.poll() is None:
                    pass
                worker.terminate()
            stopping.wait(PAUSE_BEFORE_RESTART)

    supervisor = threading.Thread(target=supervise)
    supervisor.start()
    try:
        yield
    finally:
        stopping.set()
        supervisor.join()
