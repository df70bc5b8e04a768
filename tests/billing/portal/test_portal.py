import re
from datetime import date
from html import unescape
from uuid import uuid4

import pytest
from django.core.files.storage import default_storage
from django.test import Client

from billing.portal import views
from core.models import Membership, User
from tests.billing.made_invoices import METERING_POINT, make_customer, make_invoice, make_operator
from tests.clients import client_for, results

pytestmark = pytest.mark.django_db

PASSWORD = "long-enough-4711"


@pytest.fixture
def visitor():
    return Client(headers={"Accept-Language": "en"})


@pytest.fixture
def member(visitor):
    user = User.objects.create_user("anna", password=PASSWORD)
    Membership.objects.create(user=user, party=make_operator())
    visitor.force_login(user)
    return visitor


def other_operator():
    return make_operator("anderes-netz", "Anderes Netz GmbH")


def listed(client, **filters):
    return list(client.get("/portal/", filters).context["page"].invoices)


def addresses(uuid):
    return [f"/portal/invoices/{uuid}/", f"/portal/invoices/{uuid}/pdf/"]


def test_a_visitor_is_sent_to_the_login(visitor):
    for address in ("/", "/portal/", "/portal/password/", *addresses(make_invoice().uuid)):
        response = visitor.get(address, follow=True)
        assert response.redirect_chain[-1][0].startswith("/portal/login/?next=")
        assert 'href="/admin/"' in response.text


def test_logging_in_and_out(visitor):
    User.objects.create_user("anna", password=PASSWORD)
    assert "correct username" in visitor.post("/portal/login/", {"username": "anna", "password": "wrong"}).text
    assert visitor.post("/portal/login/", {"username": "anna", "password": PASSWORD}).url == "/portal/"
    assert visitor.get("/portal/logout/").status_code == 405
    visitor.post("/portal/logout/")
    assert visitor.get("/portal/").status_code == 302


def test_changing_the_password(member):
    form = {"old_password": PASSWORD, "new_password1": "another-one-0815", "new_password2": "another-one-0815"}
    assert "Your password has been changed." in member.post("/portal/password/", form, follow=True).text
    assert User.objects.get(username="anna").check_password("another-one-0815")


def test_switching_the_language(member):
    make_invoice()
    page = member.post("/i18n/setlang/", {"language": "de", "next": "/portal/"}, follow=True).text
    assert '<html lang="de">' in page
    assert "339,91" in page


def test_the_list_holds_what_the_organisation_issued_or_owes(member):
    issued = make_invoice()
    owed = make_invoice(issuer=other_operator(), recipient=make_operator(), kind="settlement")
    make_invoice(issuer=other_operator())
    make_invoice(issued=False)
    assert listed(member) == [owed, issued]
    assert listed(member, direction="issued") == [issued]
    assert listed(member, direction="received") == listed(member, kind="settlement") == [owed]


def test_a_user_may_belong_to_several_organisations(member):
    Membership.objects.create(user=User.objects.get(username="anna"), party=other_operator())
    invoices = [make_invoice(), make_invoice(issuer=other_operator(), recipient=make_operator())]
    assert listed(member) == invoices[::-1]
    assert listed(member, organisation="anderes-netz") == invoices[1:]
    assert listed(member, organisation="musternetz", direction="issued") == invoices[:1]


def test_drafts_and_foreign_invoices_look_like_missing_ones(member):
    hidden = [
        make_invoice(issuer=other_operator(), last_day=date(2020, 9, 30)).uuid,
        make_invoice(issued=False, last_day=date(2020, 9, 30)).uuid,
        make_invoice(issuer=other_operator(), recipient=make_operator(), issued=False).uuid,
        uuid4(),
    ]
    make_invoice()
    answers = [member.get(address) for uuid in hidden for address in addresses(uuid)]
    assert {answer.status_code for answer in answers} == {404}
    assert len({re.sub(r'value="[^"]*"', "", answer.text) for answer in answers}) == 1
    assert "2020-09" not in member.get("/portal/").text


def test_being_staff_shows_nothing(visitor):
    invoice = make_invoice()
    visitor.force_login(User.objects.create_superuser("root"))
    assert "does not belong to an organisation" in visitor.get("/portal/").text
    assert [visitor.get(address).status_code for address in addresses(invoice.uuid)] == [404, 404]


def test_searching_and_filtering(member):
    usual = make_invoice()
    other = make_invoice(
        recipient=make_customer("K-2", "Ölmühle (Süd) KG"), last_day=date(2020, 9, 30), printed={"metering_point": ""}
    )
    assert listed(member, search="kg ölmühle (süd") == listed(member, search=other.number.lower()) == [other]
    assert listed(member, search=METERING_POINT) == listed(member, month="2020-12") == [usual]
    assert listed(member, search="%") == []


@pytest.mark.parametrize("filters", [{"month": "2020-13"}, {"kind": "nonsense"}, {"search": "a\0b"}])
def test_a_bad_filter_is_explained_and_finds_nothing(member, filters):
    make_invoice()
    response = member.get("/portal/", filters)
    assert 'role="alert"' in response.text
    assert response.context["page"].invoices == []


@pytest.mark.parametrize("count", [1, 12])
def test_the_list_takes_a_fixed_number_of_queries(member, django_assert_num_queries, count):
    for number in range(count):
        make_invoice(recipient=make_customer(f"K-{number}"))
    with django_assert_num_queries(10):
        member.get("/portal/")


def test_pages_keep_the_filters(member, monkeypatch):
    monkeypatch.setattr(views, "PAGE_SIZE", 2)
    owed = {"issuer": other_operator(), "recipient": make_operator()}
    made = [make_invoice(**(owed if number % 2 else {})) for number in range(5)][::-1]
    make_invoice(kind="final")

    def walk(response, relation):
        while True:
            yield response.context["page"].invoices
            if not (link := re.search(f'rel="{relation}" href="([^"]+)"', response.text)):
                return
            response = member.get("/portal/" + unescape(link[1]))

    assert list(walk(member.get("/portal/", {"kind": "periodic"}), "next")) == [made[:2], made[2:4], made[4:]]
    last = member.get("/portal/", {"kind": "periodic", "cursor": f"older-{made[3].uuid.hex}"})
    assert list(walk(last, "prev")) == [made[4:], made[2:4], made[:2]]


def test_the_invoice_page_shows_the_working_and_keeps_text_as_text(member):
    invoice = make_invoice(recipient=make_customer(name="<b>Erika</b>"))
    page = member.get(addresses(invoice.uuid)[0]).text
    for expected in (
        "1.7774 ct/kWh",
        "17/31 + 5",
        "17 Tage im Juli",
        "§ 10 Abs. 8",
        "Selbstablesung",
        "&lt;b&gt;Erika",
    ):
        assert expected in page
    assert "<b>Erika" not in page + member.get("/portal/").text


def test_downloading_and_a_lost_document(member):
    invoice = make_invoice()
    address = addresses(invoice.uuid)[1]
    assert member.get(address).content.startswith(b"%PDF")
    default_storage.delete(invoice.document.file.name)
    response = member.get(address)
    assert response.status_code == 500
    assert "restore it from a backup" in response.text


def test_an_invoice_and_its_cancellation_point_to_each_other(member):
    old = make_invoice()
    cancellation = make_invoice(kind="cancellation", cancels=old)
    assert f"Cancelled by {cancellation.number}" in member.get(addresses(old.uuid)[0]).text
    assert addresses(old.uuid)[0] in member.get(addresses(cancellation.uuid)[0]).text
    links = [(each["cancels"], each["cancelled_by"]) for each in results(client_for(make_operator()), "invoices/")]
    assert links == [(str(old.uuid), None), (None, str(cancellation.uuid))]
