"""The standing texts of invoices and reminders. An operator's own wording takes the place of the default."""

from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.i18n import in_both_languages, say
from core.models.base import choice_field
from core.text import Labelled, Name, Text
from tariffs.models import Operator

#: Every invoice stores its texts, and has to fit them on its pages.
LONGEST_TEXT = 600


class Topic(Labelled):
    SELF_READING = "self-reading", Text("Self-reading")
    DISPUTES = "disputes", Text("Dispute settlement")
    REGULATOR = "regulator", Text("Regulator")
    SWITCHING = "switching", Text("Switching supplier")
    COMPARISON = "comparison", Text("Price comparison")
    EFFICIENCY = "efficiency", Text("Saving energy")
    LOW_INCOME = "low-income", Text("Low income")
    INTERIM_INVOICE = "interim-invoice", Text("Interim invoice")
    INSTALMENTS = "instalments", Text("Paying in instalments")
    PART_PAYMENT_RISE = "part-payment-rise", Text("Higher part payment")
    BASIC_SUPPLY = "basic-supply", Text("Basic supply")
    PREPAYMENT = "prepayment", Text("Prepayment meter")
    ADVICE = "advice", Text("Advice")
    FIRST_REMINDER = "first-reminder", Text("First reminder")
    SECOND_REMINDER = "second-reminder", Text("Second reminder")
    LAST_REMINDER = "last-reminder", Text("Last reminder")
    DISCONNECTION = "disconnection", Text("After a threat of disconnection")
    REMINDER_CLOSING = "reminder-closing", Text("End of a reminder")
    INSTALMENT_PLAN = "instalment-plan", Text("Terms of an instalment plan")


DEFAULTS = {
    Topic.SELF_READING: Text("You may read your meter yourself and send us the reading."),
    Topic.DISPUTES: Text(
        "If we cannot resolve a complaint, you can ask E-Control, the regulator, to settle the dispute."
    ),
    Topic.REGULATOR: Text("E-Control, Rudolfsplatz 13a, 1010 Vienna, phone 0800 21 20 20, www.e-control.at"),
    Topic.SWITCHING: Text("You have the right to switch your electricity supplier."),
    Topic.COMPARISON: Text("E-Control compares suppliers' offers at www.e-control.at/tarifkalkulator."),
    Topic.EFFICIENCY: Text("E-Control, consumer organisations and energy advice centres advise on saving energy."),
    Topic.LOW_INCOME: Text(
        "Households on a low income can be exempted from the renewables levies, or have them capped (§§ 72 and 72a"
        " EAG). Apply to ORF-Beitrags Service GmbH, www.obs.at."
    ),
    Topic.INTERIM_INVOICE: Text(
        "On request you get one interim invoice a year free of charge. With a smart meter you can choose between"
        " monthly and yearly invoices (§ 43 ElWG)."
    ),
    Topic.INSTALMENTS: Text(
        "Households and small businesses may pay a balance in up to 12 instalments, or 18 with good reason; that of a"
        " monthly invoice in up to 6, once a year. Asking us lifts the due date, and you may always repay early"
        " (§ 28 ElWG)."
    ),
    Topic.PART_PAYMENT_RISE: Text(
        "As a household you may keep your previous part payment (§ 42(5) ElWG). Just tell us. The balance on your"
        " yearly invoice may then be higher."
    ),
    Topic.BASIC_SUPPLY: Text("You can ask a supplier for basic supply on the conditions of the ElWG."),
    Topic.PREPAYMENT: Text("You have the right to a prepayment meter on the conditions of the ElWG."),
    Topic.ADVICE: Text("Suppliers' advice centres and E-Control advise you free of charge if you find it hard to pay."),
    Topic.FIRST_REMINDER: Text("Perhaps you have overlooked it: the items below are overdue."),
    Topic.SECOND_REMINDER: Text("We have reminded you once already, and the items below are still unpaid."),
    Topic.LAST_REMINDER: Text("We have reminded you twice already. This is our last reminder."),
    Topic.DISCONNECTION: Text("If you cannot pay, please contact us at once, so that we can find a solution."),
    Topic.REMINDER_CLOSING: Text("If you have paid in the last few days, please disregard this letter."),
    Topic.INSTALMENT_PLAN: Text(
        "You may repay early at any time. While the plan runs, we send no reminders for these items. If you fall"
        " behind, we may end it, and all that is left is then due. New invoices are to be paid as usual."
    ),
}
KEEPS_DEFAULT = _("Empty: the default. It is printed as it stands, without formatting.")


class StandingText(models.Model):
    operator = models.ForeignKey(Operator, models.CASCADE, related_name="+", verbose_name=_("operator"))
    topic = choice_field(_("topic"), Topic)
    text_de = models.TextField(
        _("text (German)"), blank=True, validators=[MaxLengthValidator(LONGEST_TEXT)], help_text=KEEPS_DEFAULT
    )
    text_en = models.TextField(
        _("text (English)"), blank=True, validators=[MaxLengthValidator(LONGEST_TEXT)], help_text=KEEPS_DEFAULT
    )

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=["operator", "topic"],
                name="one_standing_text_a_topic",
                violation_error_message=_("The operator has its own text on this topic already. Change that one."),
            ),
        )
        ordering = ("operator_id", "topic")
        verbose_name = _("standing text")
        verbose_name_plural = _("standing texts")

    def __str__(self) -> str:
        return f"{self.operator}: {say(Topic(self.topic))}"

    @property
    def wording(self) -> Name:
        default = in_both_languages(DEFAULTS[Topic(self.topic)])
        return Name(self.text_de or default.de, self.text_en or default.en)

    def clean(self) -> None:
        """A language that is left at the default is stored empty, so that it follows a later default."""
        if self.topic not in set(Topic):
            return
        default = in_both_languages(DEFAULTS[Topic(self.topic)])
        german, english = (" ".join(text.split()) for text in (self.text_de, self.text_en))
        self.text_de, self.text_en = "" if german == default.de else german, "" if english == default.en else english
        if not (self.pk or self.text_de or self.text_en):
            raise ValidationError(_("This is the default. Change the text in at least one language."))
