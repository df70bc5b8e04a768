"""Who gets what after an issue: collective statements for suppliers, and e-mail for those who asked for it."""

from billing.delivery.queueing import announce_issued, announce_reminder

__all__ = ["announce_issued", "announce_reminder"]
