"""Libraries' wording that has no German, or not ours. Marking it here puts it into our catalogue."""

from django.utils.translation import gettext_noop, pgettext_lazy

UNFOLD = (
    gettext_noop("After you've created a user, you’ll be able to edit more user options."),
    gettext_noop("Apply Filters"),
    gettext_noop("Cancel"),
    gettext_noop("Choose file to upload"),
    gettext_noop("Click to cancel"),
    gettext_noop("Dark"),
    gettext_noop("Date"),
    gettext_noop("Date from"),
    gettext_noop("Date to"),
    gettext_noop("Expand row"),
    gettext_noop("False"),
    gettext_noop("Forgotten your password or username?"),
    gettext_noop("From"),
    gettext_noop("General"),
    gettext_noop("Go back"),
    gettext_noop("Light"),
    gettext_noop("Loading more results..."),
    gettext_noop("More actions"),
    gettext_noop("Next"),
    gettext_noop("No data"),
    gettext_noop("No results found"),
    gettext_noop("No results matching your query"),
    gettext_noop("Previous"),
    gettext_noop(
        "Raw passwords are not stored, so there is no way to see this user’s password, but you can change the"
        ' password using <a href="{}" class="text-primary-600 dark:text-primary-500">this form</a>.'
    ),
    gettext_noop("Reset filters"),
    gettext_noop("Return to site"),
    gettext_noop("Run"),
    gettext_noop("Search apps and models..."),
    gettext_noop("Select action"),
    gettext_noop("Select action to run"),
    gettext_noop("Select all rows"),
    gettext_noop("Select record"),
    gettext_noop("Select value"),
    gettext_noop("System"),
    gettext_noop("This item will be deleted."),
    gettext_noop("This page yielded into no results. Create a new item or reset your filters."),
    gettext_noop("To"),
    gettext_noop("Toggle password visibility"),
    gettext_noop("True"),
    gettext_noop("Type to search"),
    gettext_noop("Welcome"),
    gettext_noop("Welcome back to"),
    gettext_noop("You have been successfully logged out from the administration"),
)

#: django-import-export brings its own German. These come from Unfold's pages for it.
IMPORT_EXPORT = (
    gettext_noop("Select format"),
    gettext_noop("This exporter will export the following fields"),
)

#: Django has German for these, but not the words that a clerk expects: "Geschichte" and "Sichern".
DJANGO = (
    gettext_noop("History"),
    gettext_noop("Save"),
    gettext_noop("Save and add another"),
    gettext_noop("Save and continue editing"),
)

#: Django's German is Germany's. In Austria the year begins with "Jänner".
AUSTRIAN = (gettext_noop("January"), pgettext_lazy("alt. month", "January"))

API_KEYS = (
    gettext_noop("A free-form name for the API key. Need not be unique. 50 characters max."),
    gettext_noop("Expires"),
    gettext_noop("Once API key expires, clients cannot use it anymore."),
)
