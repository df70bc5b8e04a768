"""Gas § 14(1)–(3): each network area's level 1 costs, by two procedures and their average."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from billing.rating.gas.supply import cite
from billing.rating.lines import WorkingTable
from core.money import ZERO, rounded, to_cents, trimmed
from core.refusals import InvalidInput
from core.text import Text
from settlements.cascade.allocation import by_load_and_energy, settle_cents, share_out, split
from settlements.cascade.gas_inputs import Exchange, GasMarket, GasWeights
from settlements.cascade.results import Named, totalled

Costs = dict[Named, Decimal]
AREA = Text("Network area")


def level_1_costs(market: GasMarket, weights: GasWeights) -> tuple[Costs, list[WorkingTable]]:
    first, first_table = _first_procedure(market, weights.level_1_load)
    before_exchange, second_table = _second_procedure(market)
    second, exchange_tables = _exchange(market, before_exchange)
    weight = Fraction(split(Decimal(100), weights.first_procedure)[0]) / 100
    result = settle_cents(
        {area: weight * Fraction(first[area]) + (1 - weight) * Fraction(second[area]) for area in first}
    )
    own = {network.area: to_cents(network.own_costs) for network in market.networks}
    average = totalled(
        Text("Level 1: the average and the net payments (EUR)"),
        [AREA, Text("Procedure 1"), Text("Procedure 2"), Text("Result"), Text("Own costs"), Text("Net payment")],
        ((area.name, first[area], second[area], result[area], own[area], result[area] - own[area]) for area in result),
        Text(
            "Procedure 1 weighs {percent} % and procedure 2 the rest ({basis}). A negative net payment is received.",
            percent=trimmed(weights.first_procedure),
            basis=cite("14 Abs. 1"),
        ),
    )
    return result, [first_table, second_table, *exchange_tables, average]


def _first_procedure(market: GasMarket, load_percent: Decimal) -> tuple[Costs, WorkingTable]:
    own = sum((network.own_costs for network in market.networks), ZERO)
    keys = {network.area: (network.net_load, network.gross_energy) for network in market.networks}
    pool = own + market.primary_system_net + market.booking_costs
    shares = by_load_and_energy(pool, load_percent, keys, market.market_area.name)
    table = totalled(
        Text("Level 1, procedure 1: one pool (EUR)"),
        [
            AREA,
            Text("Net load (kWh/h)"),
            Text("Gross energy (kWh)"),
            Text("By load"),
            Text("By energy"),
            Text("Result"),
        ],
        ((area.name, *map(trimmed, keys[area]), *parts, sum(parts)) for area, parts in shares.items()),
        Text(
            "The pool holds {own} EUR of the areas, {primary} of primary system 2 and {booking} of bookings, "
            "all net of revenue. {percent} % goes by load ({basis}).",
            own=to_cents(own),
            primary=to_cents(market.primary_system_net),
            booking=to_cents(market.booking_costs),
            percent=trimmed(load_percent),
            basis=cite("14 Abs. 2"),
        ),
    )
    return {area: sum(parts, ZERO) for area, parts in shares.items()}, table


def _second_procedure(market: GasMarket) -> tuple[Costs, WorkingTable]:
    networks = {network.area: network for network in market.networks}
    drawn = {area: network.transmission_energy for area, network in networks.items()}
    primary_drawn = {area: network.primary_system_energy for area, network in networks.items()}
    booking = share_out(market.booking_costs, drawn, Text("Energy from transmission"))
    primary = share_out(market.primary_system_net, primary_drawn, Text("Energy from primary system 2"))
    costs = {area: to_cents(networks[area].own_costs) + booking[area] + primary[area] for area in booking}
    table = totalled(
        Text("Level 1, procedure 2: costs before the exchange (EUR)"),
        [
            AREA,
            Text("Own costs"),
            Text("From transmission (kWh)"),
            Text("Manager's bookings"),
            Text("From primary system 2 (kWh)"),
            Text("Primary system 2"),
            Text("Costs"),
        ],
        (
            (
                area.name,
                to_cents(networks[area].own_costs),
                trimmed(drawn[area]),
                booking[area],
                trimmed(primary_drawn[area]),
                primary[area],
                total,
            )
            for area, total in costs.items()
        ),
        Text(
            "Each area keeps its own costs and adds a share for the energy it draws ({basis}).", basis=cite("14 Abs. 3")
        ),
    )
    return costs, table


def _exchange(market: GasMarket, costs: Costs) -> tuple[Costs, list[WorkingTable]]:
    exchanges = sorted(
        (each for each in market.exchanges if each.energy), key=lambda each: (each.sender, each.receiver)
    )
    if not exchanges:
        return costs, []
    handled = {network.area: network.gross_energy for network in market.networks}
    for each in exchanges:
        handled[each.sender] += each.energy
    rates = _average_costs(costs, handled, exchanges)
    # Rounded once for each exchange, so that what one area is relieved of is exactly what the other takes on.
    carried = [(each, to_cents(rates[each.sender] * Fraction(each.energy))) for each in exchanges]
    inflow = {area: sum((cost for each, cost in carried if each.receiver == area), to_cents(0)) for area in costs}
    outflow = {area: sum((cost for each, cost in carried if each.sender == area), to_cents(0)) for area in costs}
    result = {area: costs[area] + inflow[area] - outflow[area] for area in costs}
    passed = totalled(
        Text("Level 1, procedure 2: energy exchanged"),
        [
            Text("Sending area"),
            Text("Receiving area"),
            Text("Energy passed on (kWh)"),
            Text("Sender's kWh in all"),
            Text("Average cost (cent/kWh)"),
            Text("Costs passed on (EUR)"),
        ],
        (
            (
                each.sender.name,
                each.receiver.name,
                trimmed(each.energy),
                trimmed(handled[each.sender]),
                rounded(rates[each.sender] * 100, 6),
                cost,
            )
            for each, cost in carried
        ),
        Text("A sender's average is its costs, inflows included, over the energy that it consumes and passes on."),
        skip=(3, 4),
    )
    after = totalled(
        Text("Level 1, procedure 2: costs after the exchange (EUR)"),
        [AREA, Text("Costs"), Text("Received with energy"), Text("Passed on with energy"), Text("Result")],
        ((area.name, costs[area], inflow[area], outflow[area], result[area]) for area in costs),
    )
    return result, [passed, after]


def _average_costs(
    costs: Costs, handled: Mapping[Named, Decimal], exchanges: Sequence[Exchange]
) -> dict[Named, Fraction]:
    """Solves rate × energy handled = costs + Σ sender's rate × inflow for all senders at once, since flows may loop.

    By elimination in fractions, as floats would not give the same cents on every machine.
    """
    senders = sorted({each.sender for each in exchanges})
    rows = [
        [Fraction(handled[area]) * (area == other) for other in senders] + [Fraction(costs[area])] for area in senders
    ]
    for each in exchanges:
        if each.receiver in senders:
            rows[senders.index(each.receiver)][senders.index(each.sender)] -= Fraction(each.energy)
    for index, area in enumerate(senders):
        if not (pivot := rows[index][index]):
            reason = Text(
                "Energy circles through {area} and is consumed nowhere. Enter the consumption.", area=area.name
            )
            raise InvalidInput(reason)
        rows[index] = leading = [value / pivot for value in rows[index]]
        for other, row in enumerate(rows):
            if other != index:
                rows[other] = [value - row[index] * lead for value, lead in zip(row, leading, strict=True)]
    return {area: row[-1] for area, row in zip(senders, rows, strict=True)}
