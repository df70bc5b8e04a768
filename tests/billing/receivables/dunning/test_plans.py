from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.core import mail
from django.utils import timezone
from pypdf import PdfReader

from billing.delivery.sending import send_due
from billing.documents.payment import invoice_request, invoice_transfer
from billing.models import Account, InstalmentPlan, Invoice, Posting
from billing.receivables.dunning.plans import IN_ARREARS, agree_plan, end_plans, with_figures
from billing.receivables.dunning.printing import letter_pdf
from billing.receivables.ledger.adjusting import write_off
from config import roles
from core.admin.display import admin_url, record_url
from core.i18n import say
from core.refusals import Refusal
from tests import factories as make
from tests.billing.receivables.accounts import bill
from tests.billing.receivables.dunning.debts import block, give_mandate, owe, plan_for, rebill, remind, run
from tests.browsing import filled_in, submit, text_of


def schedule(plan):
    return [(str(each.due_date), str(each.amount)) for each in plan.instalments.all()]


def arrears(today):
    late = with_figures(InstalmentPlan.objects.all(), make.day(today)).filter(IN_ARREARS)
    return [round(each.arrears, 2) for each in late]


def printed(plan):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(letter_pdf(plan))).pages).split())


def test_instalments_add_up_to_the_cent_and_keep_to_the_end_of_the_month(contract):
    owe(contract, 60), owe(contract, 40)
    plan = plan_for(contract, first_day="2020-03-31")
    assert schedule(plan) == [("2020-03-31", "33.34"), ("2020-04-30", "33.33"), ("2020-05-31", "33.33")]


def test_the_letter_has_the_schedule_and_the_reference(contract):
    owe(contract, 100)
    text = printed(plan := plan_for(contract))
    assert plan.reference in text
    assert "3 2020-06-01 33.33 Total 100.00" in text


def test_the_letter_is_mailed_to_a_customer_who_gets_email(contract, settings):
    settings.SENDS_EMAIL = True
    type(contract.customer).objects.update(gets_email=True, email="kunde@example.org")
    owe(contract, 100)
    plan = plan_for(contract)
    send_due(now=timezone.now(), most=9)
    assert [each.subject.split(" – ")[0] for each in mail.outbox] == [f"Instalment plan {plan}"]


@pytest.mark.parametrize(
    ("terms", "error"),
    [
        ({"count": 13}, "entitled to 12"),
        ({"count": 0}, "between 1 and 60"),
        ({"count": 61, "reason": "Hardship"}, "between 1 and 60"),
        ({"first_day": "2020-02-29"}, "within a year"),
        ({"first_day": "2062-01-01"}, "within a year"),
    ],
)
def test_bad_terms_are_refused(contract, terms, error):
    owe(contract, 100)
    with pytest.raises(Refusal, match=error):
        plan_for(contract, **terms)


def test_a_reason_allows_more_instalments(contract):
    owe(contract, 100)
    assert len(schedule(plan_for(contract, count=18, reason="Hardship"))) == 18


def test_monthly_invoices_get_six_instalments_once_a_year():
    contract, meter = make.make_household(cycle="monthly")
    make.add_reading(meter, "2020-01-31", 900)
    make.issue_month("2020-01")
    with pytest.raises(Refusal, match="entitled to 6"):
        plan_for(contract, count=7)
    plan_for(contract, count=6)
    make.add_reading(meter, "2020-02-29", 1800)
    make.issue_month("2020-02")
    with pytest.raises(Refusal, match="one plan a year"):
        plan_for(contract, today="2020-03-10")
    assert plan_for(contract, today="2021-03-01", first_day="2021-04-01").is_for_monthly_invoices


@pytest.mark.parametrize("obstacle", [plan_for, lambda contract: block(contract, kind="dispute")])
def test_an_item_on_a_plan_or_in_dispute_goes_on_no_plan(contract, obstacle):
    item = owe(contract, 100)
    obstacle(contract)
    with pytest.raises(Refusal, match="another plan"):
        agree_plan(item.account, [item.pk], count=2, first_day=date(2020, 4, 1), today=date(2020, 3, 1))


def test_a_plan_suspends_reminders_and_its_end_starts_them_afresh(contract):
    owe(contract, 100)
    remind("2020-02-02", "2020-02-17", "2020-03-03")
    plan_for(contract, today="2020-03-03")
    assert run("2020-05-01") == {"on-plan": 1}
    end_plans(InstalmentPlan.objects.all(), reason="Nothing paid", today=date(2020, 5, 1))
    assert remind("2020-05-01") == [(1, 100, [1])]


def test_an_instalment_is_in_arrears_after_its_day_until_paid_and_again_if_it_comes_back(contract):
    owe(contract, 90)
    plan = plan_for(contract)
    assert (arrears("2020-04-01"), arrears("2020-04-02")) == ([], [30])
    make.pay(30, plan.reference, on="2020-04-03")
    assert arrears("2020-04-04") == []
    make.pay(-30, f"Returned {plan}", on="2020-04-05")
    assert arrears("2020-04-06") == [30]


def test_early_repayment_pays_the_plan_off(contract, clerk):
    owe(contract, 90)
    make.pay(90, (plan := plan_for(contract)).reference)
    assert "Paid off" in text_of(clerk.get(record_url(plan)))


def test_a_write_off_counts_for_the_earliest_instalments(contract):
    bill(contract, 120)
    plan = plan_for(contract)
    write_off(list(plan.items.all()), reason="Hardship", amount=Decimal(50), today=date(2020, 3, 5))
    assert [plan.amount_due(date(2020, month, 1)) for month in (4, 5, 6)] == [0, 30, 70]


@pytest.mark.parametrize(("euros", "due"), [(60, [0, 0, 20, 60]), (180, [0, 100, 140, 180])])
def test_a_replacement_stays_on_the_plan_and_only_a_rise_is_due_with_it(contract, euros, due):
    bill(contract, 120)
    plan = plan_for(contract)
    rebill(contract, euros)
    assert [plan.amount_due(date(2020, month, 11)) for month in (3, 4, 5, 6)] == due
    assert run("2020-05-01") == {"on-plan": 1}


def test_a_correction_of_two_planned_invoices_leaves_the_schedule_as_it_was(contract):
    bill(contract, 120, 240)
    plan = plan_for(contract, today="2020-03-06")
    make.correct(*(item.invoice for item in plan.items.all()), manner="always", today="2020-03-10")
    assert [plan.amount_due(date(2020, month, 1)) for month in (4, 5, 6)] == [120, 240, 360]


def test_a_plan_that_is_paid_off_takes_no_replacement(contract):
    bill(contract, 120)
    make.pay(120, plan_for(contract).reference)
    rebill(contract, 180)
    assert remind("2020-05-01") == [(1, 60, [1])]


def test_under_a_mandate_the_letter_announces_the_debits(contract):
    owe(contract, 90), give_mandate(contract)
    text = printed(plan_for(contract, first_day="2020-03-15"))
    assert "under the mandate M-1 and the creditor ID AT61ZZZ01234567890" in text
    assert "Please pay" not in text


def test_under_a_mandate_the_first_instalment_respects_the_notice(contract):
    owe(contract, 90), give_mandate(contract)
    with pytest.raises(Refusal, match="2020-03-15 or later"):
        plan_for(contract, first_day="2020-03-14")


def test_items_of_which_a_mandate_covers_only_some_need_two_plans(contract):
    owe(contract, 90), bill(contract, 120), give_mandate(contract, contract=contract)
    with pytest.raises(Refusal, match="No single mandate"):
        plan_for(contract)


def test_a_clerk_agrees_a_plan_only_as_previewed_and_only_once(contract, clerk):
    kept, left = owe(contract, 90), owe(contract, 7)
    url = admin_url(InstalmentPlan, "add", payer=kept.payer_id, operator=kept.operator_id)
    assert url.replace("&", "&amp;") in clerk.get(record_url(Account(pk=kept.payer_id))).text
    preview = submit(clerk, clerk.get(url).url, {"count": 2, f"item_{left.pk}": ""})
    page = clerk.get(preview.url)
    assert ("45.00 € Total 90.00 €" in text_of(page), InstalmentPlan.objects.count()) == (True, 0)
    for _ in range(2):
        clerk.post(preview.url, filled_in(page), follow=True)
    assert list(Posting.objects.exclude(plans=None)) == list(InstalmentPlan.objects.get().items.all()) == [kept]


def test_a_clerk_finds_a_plan_in_arrears_and_ends_it_with_a_reason(contract, clerk):
    owe(contract, 90)
    make.pay(40, (plan := plan_for(contract)).reference)
    assert "1 Plans in arrears" in text_of(clerk.get("/admin/"))
    assert "Total 90.00 € 40.00 € 50.00 € 50.00 €" in text_of(clerk.get(record_url(plan)))
    url = admin_url(InstalmentPlan, state="arrears")
    question = clerk.post(url, {"action": "end", "_selected_action": plan.pk})
    clerk.post(url, filled_in(question) | {"reason": "Nothing paid"})
    assert InstalmentPlan.objects.get().end_reason == "Nothing paid"
    assert "Nothing was changed" in text_of(submit(clerk, record_url(plan, "end"), {"reason": "Again"}))


def test_an_auditor_agrees_and_ends_no_plan(contract, login):
    item, auditor = owe(contract, 90), login(roles.AUDITOR)
    urls = [
        record_url(plan_for(contract), "end"),
        f"{admin_url(InstalmentPlan)}agree/{item.operator_id}/{item.payer_id}/",
    ]
    assert [auditor.post(url, {"reason": "x"}).status_code for url in urls] == [403, 403]


@pytest.mark.parametrize(("euros", "further"), [(90, False), (180, True)])
def test_the_replacement_of_a_planned_invoice_asks_for_no_transfer(contract, euros, further):
    bill(contract, 120)
    plan = plan_for(contract)
    invoice = Invoice.objects.get(posting=rebill(contract, euros))
    request = say(invoice_request(invoice))
    assert (plan.reference in request, "further instalment of 60.00" in request) == (True, further)
    assert invoice_transfer(invoice) is None
