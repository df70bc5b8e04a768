from django.core.management.commands import makemessages


class Command(makemessages.Command):
    """Also extracts the templates of `core.text.Text`."""

    xgettext_options = [*makemessages.Command.xgettext_options, "--keyword=Text"]  # noqa: RUF012
