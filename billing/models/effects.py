from django.db import models

from billing.models.bilingual import Bilingual
from billing.models.contracts import Contract
from core.models import Job
from core.models.base import choice_field, decimal_field
from tariffs.vocabulary import Component


class TariffEffect(Bilingual):
    """A contract's net amount for one component, under the published versions and under a draft.

    Without a component, its text says why the contract could not be priced.
    """

    job = models.ForeignKey(Job, models.CASCADE, related_name="+")
    contract = models.ForeignKey(Contract, models.CASCADE, related_name="+")
    component = choice_field("component", Component, blank=True)
    before = decimal_field("before", 2, signed=True, default=0)
    after = decimal_field("after", 2, signed=True, default=0)

    class Meta:
        default_permissions = ()
