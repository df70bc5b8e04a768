from django.db import models

from core.i18n import in_both_languages, say
from core.text import Name, Text


class Bilingual(models.Model):
    """A row whose sentence is stored in both languages, since a job does not know who will read it."""

    text_de = models.TextField()
    text_en = models.TextField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return say(Name(self.text_de, self.text_en))


def text_fields(text: Text) -> dict[str, str]:
    """The values for a `Bilingual` row."""
    both = in_both_languages(text)
    return {"text_de": both.de, "text_en": both.en}
