from django.db import models


class Installation(models.Model):
    """The one row of facts about this database as a whole."""

    holds_samples = models.BooleanField(default=False)

    class Meta:
        constraints = (models.CheckConstraint(condition=models.Q(pk=1), name="one_installation"),)
        default_permissions = ()

    def __str__(self) -> str:
        return "demo" if self.holds_samples else "production"

    @classmethod
    def is_demo(cls) -> bool:
        return cls.objects.filter(holds_samples=True).exists()


class ShippedRow(models.Model):
    """A row of the shipped data that `setup` has offered once. If staff delete its record, it stays deleted."""

    digest = models.CharField(max_length=64, primary_key=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.digest
