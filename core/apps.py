from importlib import import_module

from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate
from django.utils.module_loading import autodiscover_modules
from django.utils.translation import gettext_lazy as _

from core.db.triggers import install_triggers, remove_triggers


class CoreConfig(AppConfig):
    name = "core"
    verbose_name = _("Administration")

    def ready(self) -> None:
        pre_migrate.connect(remove_triggers, sender=self)
        post_migrate.connect(install_triggers, sender=self)
        import_module("core.logins.history")
        autodiscover_modules("history")
        autodiscover_modules("tasks")  # registers the kinds of job in every process, not only in workers
