from django.dispatch import Signal

#: Sent with `version` and `user`, in the transaction that publishes it.
version_published = Signal()
