"""Imports and exports of one scenario's input tables."""

from typing import Any

from django.utils.text import capfirst

from core.resources import Resource, Values
from settlements import models
from settlements.scenarios.inputs import INPUT_TABLES, rows_of


class InputResource(Resource):
    def __init__(self, scenario: models.Scenario, **options: Any) -> None:
        super().__init__(**options)
        self.scenario = scenario

    @property
    def title(self) -> str:
        return str(capfirst(self.model._meta.verbose_name_plural))

    def get_queryset(self) -> Any:
        return rows_of(self.scenario, self.model)

    def build(self, stored: Any, values: Values) -> Any:
        return super().build(stored or self.model(scenario=self.scenario), values)


class GasMarketInputResource(InputResource):
    class Meta:
        model = models.GasMarketInput
        import_id_fields = ("market_area",)


class GasNetworkInputResource(InputResource):
    class Meta:
        model = models.GasNetworkInput
        import_id_fields = ("area", "operator")


class ExchangeInputResource(InputResource):
    class Meta:
        model = models.ExchangeInput
        import_id_fields = ("sender", "receiver")


class TransmissionInputResource(InputResource):
    class Meta:
        model = models.TransmissionInput
        import_id_fields = ("area",)


class ConnectionInputResource(InputResource):
    class Meta:
        model = models.ConnectionInput
        import_id_fields = ("transmission_area", "area", "consumer")


class LevelInputResource(InputResource):
    class Meta:
        model = models.LevelInput
        import_id_fields = ("area", "level")


class EqualisationInputResource(InputResource):
    class Meta:
        model = models.EqualisationInput
        import_id_fields = ("area", "operator")


def input_resources(scenario: models.Scenario) -> list[InputResource]:
    by_model = {resource._meta.model: resource for resource in InputResource.__subclasses__()}
    return [by_model[model](scenario) for model in INPUT_TABLES[scenario.commodity]]
