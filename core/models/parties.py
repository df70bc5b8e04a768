from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from stdnum import bic, iban, vatin

from core.changes import Watchable
from core.i18n import say
from core.models.base import choice_field
from core.text import Labelled, Text


def validate_vat_id(value: str) -> None:
    if not vatin.is_valid(value):
        raise ValidationError(_("This is not a valid VAT ID. Check it, with its country prefix, for a typing error."))


def validate_iban(value: str) -> None:
    if not iban.is_valid(value):
        raise ValidationError(_("This is not a valid IBAN. Check it for a typing error."))


def validate_bic(value: str) -> None:
    if not bic.is_valid(value):
        raise ValidationError(_("This is not a valid BIC. Check it for a typing error."))


class Party(Watchable):
    """Anyone who issues or receives invoices. Users and API keys belong to parties."""

    class Role(Labelled):
        CUSTOMER = "customer", Text("Customer")
        SUPPLIER = "supplier", Text("Supplier")
        OPERATOR = "operator", Text("Operator")

    role = choice_field(_("role"), Role, editable=False)
    code = models.CharField(
        _("number or code"), max_length=60, unique=True, help_text=_("Files and invoices refer to the party by it.")
    )
    name = models.CharField(_("name"), max_length=200)
    street = models.CharField(_("street"), max_length=200, blank=True)
    postcode = models.CharField(_("postcode"), max_length=12, blank=True)
    city = models.CharField(_("city"), max_length=100, blank=True)
    country = models.CharField(
        _("country"),
        max_length=2,
        default="AT",
        validators=[RegexValidator("^[A-Z]{2}$", _("Enter a two-letter country code, such as AT."))],
    )
    is_business = models.BooleanField(_("is a business"), default=False)
    vat_id = models.CharField(_("VAT ID"), max_length=20, blank=True, validators=[validate_vat_id])
    email = models.EmailField(_("e-mail"), blank=True)
    gets_email = models.BooleanField(_("gets invoices by e-mail"), default=False)
    language = models.CharField(_("invoice language"), max_length=2, choices=settings.LANGUAGES, default="de")
    has_no_vat_id = models.BooleanField(
        _("has no VAT ID"),
        default=False,
        help_text=_("Only for a business that has none. Its invoices say so, and are not held above 10,000 EUR."),
    )
    #: Only suppliers have one here.
    ec_number = models.CharField(
        _("EC number"),
        max_length=12,
        blank=True,
        default="",
        validators=[RegexValidator(r"^AT[0-9]{6}\Z", _("Enter AT and six digits, such as AT000001."))],
        help_text=_("A supplier's transfers are recognised by it."),
    )

    class Meta:
        ordering = ("name", "pk")
        verbose_name = _("party")
        verbose_name_plural = _("parties")

    def __str__(self) -> str:
        return self.name

    def clean_fields(self, exclude: object = None) -> None:
        self.country = self.country.upper()
        self.vat_id = "".join(self.vat_id.split()).upper()
        self.ec_number = "".join(self.ec_number.split()).upper()
        super().clean_fields(exclude)  # type: ignore[arg-type]
        if self.ec_number and (other := Party.objects.filter(ec_number=self.ec_number).exclude(pk=self.pk).first()):
            raise ValidationError({"ec_number": say(Text("{name} has this EC number already.", name=other.name))})
        if self.gets_email and not self.email:
            raise ValidationError({"email": _("Enter the address to which invoices are sent.")})
        if self.has_no_vat_id and self.vat_id:
            raise ValidationError({"has_no_vat_id": _("Either enter the VAT ID or state that there is none.")})
