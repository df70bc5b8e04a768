from settlements.models.inputs import (
    ConnectionInput,
    EqualisationInput,
    ExchangeInput,
    GasMarketInput,
    GasNetworkInput,
    LevelInput,
    TransmissionInput,
)
from settlements.models.instalments import BilledInstalment, Stream, YearlyStatement
from settlements.models.scenarios import Scenario, ScenarioResult

__all__ = [
    "BilledInstalment",
    "ConnectionInput",
    "EqualisationInput",
    "ExchangeInput",
    "GasMarketInput",
    "GasNetworkInput",
    "LevelInput",
    "Scenario",
    "ScenarioResult",
    "Stream",
    "TransmissionInput",
    "YearlyStatement",
]
