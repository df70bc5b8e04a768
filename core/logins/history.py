"""The history of users, groups and keys. It holds no hash and no secret, and a login adds nothing to it."""

from typing import Any

from django.contrib.auth.models import Group
from django.db.models.signals import post_save, pre_delete, pre_save
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from core.history import note_event, track
from core.models import ApiKey, Membership, Right, User
from core.text import Text

track(User, leave_out=("password", "last_login", "two_factor_since"), is_added_later=True)
track(Group, is_added_later=True)
track(Membership, part_of="user", is_added_later=True)
track(
    ApiKey,
    leave_out=("hashed_key", "created"),
    known_by="prefix",  # a key's id contains its hash
    is_added_later=True,
    wording={"name": _("name"), "prefix": _("key begins with"), "revoked": _("Revoked")}
    | {right.value: right for right in Right},
)


@receiver(pre_save, sender=User)
def notice_new_password(instance: Any, update_fields: Any, **options: Any) -> None:
    # A login may store the same password under a stronger hash. Django then forgets the plain one before it saves.
    is_rehashed = update_fields == {"password"} and instance._password is None and instance.has_usable_password()
    may_differ = not (instance._state.adding or is_rehashed) and "password" in (update_fields or ["password"])
    stored = User.objects.filter(pk=instance.pk)
    instance._has_new_password = may_differ and stored.exclude(password=instance.password).exists()


@receiver(post_save, sender=User)
def note_new_password(instance: Any, **options: Any) -> None:
    if instance._has_new_password:
        event = Text("Password changed") if instance.has_usable_password() else Text("Password removed")
        note_event(User.objects.get(pk=instance.pk), event)


@receiver(pre_delete, sender=Group)
def release_members(instance: Group, **options: Any) -> None:
    """Deleting a group would take it from its members without a signal."""
    instance.user_set.clear()
