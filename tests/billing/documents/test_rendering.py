from pathlib import Path

import pytest
from django.core.files.storage import FileSystemStorage

from billing.documents import DamagedDocument, invoice_pdf, rendering
from billing.documents.rendering import start_rendering
from billing.models import InvoiceDocument
from core import jobs
from tests.billing.made_invoices import make_invoice
from tests.factories import work

pytestmark = pytest.mark.django_db


def stored_files(settings):
    return sorted(Path(settings.MEDIA_ROOT).rglob("*.pdf"))


def fill_the_disk(monkeypatch, *, after):
    """The storage takes so many files, and then only the beginning of the next."""
    save, room = FileSystemStorage._save, iter(range(after))

    def save_while_there_is_room(storage, name, content):
        name = save(storage, name, content)
        if next(room, None) is None:
            Path(storage.path(name)).write_bytes(b"%PDF")
            raise OSError("No space left on device")
        return name

    monkeypatch.setattr(FileSystemStorage, "_save", save_while_there_is_room)


def test_the_job_renders_what_is_issued_and_has_no_pdf(monkeypatch, settings):
    monkeypatch.setattr(rendering, "INVOICES_PER_STEP", 2)
    invoices = [make_invoice() for _ in range(4)]
    make_invoice(issued=False)
    first = invoice_pdf(invoices[0])
    job = start_rendering(invoices[0].run)
    invoice_pdf(invoices[1])
    work(job)
    assert job.steps.count() == 2
    assert InvoiceDocument.objects.count() == len(stored_files(settings)) == 4
    assert invoice_pdf(invoices[0]) == first
    assert not start_rendering(invoices[0].run).steps.exists()


def test_a_refused_write_leaves_nothing_and_can_be_repeated(monkeypatch, settings):
    invoice = make_invoice()
    with monkeypatch.context() as patch:
        fill_the_disk(patch, after=0)
        with pytest.raises(DamagedDocument, match=f"{invoice.number} could not be stored"):
            invoice_pdf(invoice)
    assert (InvoiceDocument.objects.count(), stored_files(settings)) == (0, [])
    assert invoice_pdf(invoice).startswith(b"%PDF")


def test_a_step_that_the_storage_fails_leaves_nothing(monkeypatch, settings):
    make_invoice()
    job = start_rendering(make_invoice().run)
    fill_the_disk(monkeypatch, after=1)
    jobs.work_here(job)
    assert "R-2021-000002 could not be stored" in job.steps.get().error
    assert (InvoiceDocument.objects.count(), stored_files(settings)) == (0, [])


def test_a_file_is_removed_if_its_record_cannot_be_written(monkeypatch, settings):
    def refuse(*args, **options):
        raise RuntimeError

    monkeypatch.setattr(InvoiceDocument, "save", refuse)
    with pytest.raises(RuntimeError):
        invoice_pdf(make_invoice())
    assert stored_files(settings) == []
