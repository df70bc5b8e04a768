from core.refusals import Refusal


class DamagedDocument(Refusal):
    """The storage cannot give or take what a document needs. Only an administrator can help."""

    code = "damaged-document"


class NotIssued(Refusal):
    code = "not-issued"
