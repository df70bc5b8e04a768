from collections.abc import Mapping
from datetime import date

from tariffs.models import Operator


def acting_operator(operators: Mapping[int, Operator], operator_id: int, day: date) -> Operator:
    """The operator, or whoever has succeeded it by that day."""
    operator = operators[operator_id]
    for _ in operators:  # no chain is longer, and a circle must not hang a worker
        if not (operator.successor_id and operator.succeeded_on and operator.succeeded_on <= day):
            break
        operator = operators[operator.successor_id]
    return operator
