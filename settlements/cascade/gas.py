"""Gas § 14 for one market area: net payments, the manager's fee, and what each level bears."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from billing.rating.gas.supply import cite
from billing.rating.lines import WorkingTable
from core.money import ZERO, to_cents, trimmed
from core.refusals import InvalidInput
from core.text import Text
from settlements.cascade.allocation import by_load_and_energy, pro_rata, share_out
from settlements.cascade.equalisation import PRO_RATA, payment_matrix
from settlements.cascade.gas_inputs import GasMarket, GasNetwork, GasWeights
from settlements.cascade.gas_level_1 import level_1_costs
from settlements.cascade.results import Flow, Named, Outcome, require_distinct, require_not_negative, totalled
from tariffs.vocabulary import PaymentKind

ByNetwork = Mapping[Named, Decimal]
SURPLUS = Text("Primary system 2 pays out its surplus by the energy drawn from it. The rest goes through the manager.")


def cascade_gas(market: GasMarket, weights: GasWeights) -> Outcome:
    _check(market)
    networks = dict(sorted((_key(market, network), network) for network in market.networks))
    if market.has_level_1:
        upstream, tables = level_1_costs(market, weights)
        outcome = Outcome(tables)
        outcome.add(_net_payments(market, networks, upstream))
    else:
        upstream, outcome = _booking_shares(market, networks, weights.manager_load)
    energies = {key: network.gross_energy for key, network in networks.items()}
    fees = share_out(market.management_costs, energies, Text("Energy, {where}", where=market.market_area.name))
    outcome.add(_fee_payments(market, networks, fees))
    outcome.tables += _levels(market, networks, upstream, fees, weights)
    outcome.tables = [
        replace(table, title=Text("{area} · {title}", area=market.market_area.name, title=table.title))
        for table in outcome.tables
    ]
    return outcome


def _key(market: GasMarket, network: GasNetwork) -> Named:
    if market.has_level_1:
        return network.area
    name = Text("{area} · {title}", area=network.area.name, title=network.operator.name)
    return Named(f"{network.area.code}/{network.operator.code}", name)


def _net_payments(market: GasMarket, networks: Mapping[Named, GasNetwork], costs: ByNetwork) -> Outcome:
    claims = {market.manager: market.booking_costs}
    if operator := market.primary_system_operator:
        claims[operator] = claims.get(operator, ZERO) + market.primary_system_net
    owed = {area: costs[area] - network.own_costs for area, network in networks.items()}
    if not any(claims.values()):  # with nobody upstream to pay, the areas settle with each other
        claims = defaultdict(Decimal)
        for area, amount in owed.items():
            claims[networks[area].operator] += max(-amount, ZERO)
        owed = {area: amount for area, amount in owed.items() if amount > 0}
    if operator and operator != market.manager and market.primary_system_net < 0:
        cells, note = _with_surplus(market, operator, owed), SURPLUS
    else:
        cells, note = pro_rata(owed, {payee: claim for payee, claim in claims.items() if claim}), PRO_RATA
    flows = [
        Flow(PaymentKind.COST_CASCADING, area, networks[area].operator, payee, amount)
        for (area, payee), amount in cells.items()
    ]
    return Outcome([payment_matrix(Text("Net payments (EUR)"), cells, note)] if cells else [], flows)


def _with_surplus(market: GasMarket, operator: Named, owed: ByNetwork) -> dict[tuple[Named, Named], Decimal]:
    """Pro rata, claims of opposite signs would inflate the payments without limit as their sum nears zero."""
    drawn = {network.area: network.primary_system_energy for network in market.networks}
    surplus = share_out(market.primary_system_net, drawn, Text("Energy from primary system 2"))
    to_manager = {(area, market.manager): amount - surplus[area] for area, amount in owed.items()}
    return to_manager | {(area, operator): amount for area, amount in surplus.items()}


def _booking_shares(
    market: GasMarket, networks: Mapping[Named, GasNetwork], load_percent: Decimal
) -> tuple[dict[Named, Decimal], Outcome]:
    """§ 14(6)."""
    keys = {key: (network.net_load, network.gross_energy) for key, network in networks.items()}
    shares = by_load_and_energy(market.booking_costs, load_percent, keys, market.market_area.name)
    totals = {key: sum(parts, ZERO) for key, parts in shares.items()}
    table = totalled(
        Text("Net payments (EUR)"),
        [
            Text("Network"),
            Text("Net load (kWh/h)"),
            Text("Gross energy (kWh)"),
            Text("By load"),
            Text("By energy"),
            Text("Net payment"),
        ],
        ((key.name, *map(trimmed, keys[key]), *parts, totals[key]) for key, parts in shares.items()),
        Text(
            "{percent} % of the manager's bookings goes by load ({basis}).",
            percent=trimmed(load_percent),
            basis=cite("14 Abs. 6"),
        ),
    )
    flows = [
        Flow(PaymentKind.COST_CASCADING, network.area, network.operator, market.manager, totals[key])
        for key, network in networks.items()
    ]
    return totals, Outcome([table], flows)


def _fee_payments(market: GasMarket, networks: Mapping[Named, GasNetwork], fees: ByNetwork) -> Outcome:
    """§ 14(4) and § 19: one operator pays for its whole network area."""
    rows, flows = [], []
    for area in sorted({network.area for network in networks.values()}):
        own = {key: network for key, network in networks.items() if network.area == area}
        payers = [network.operator for network in own.values() if network.pays_area_fee or len(own) == 1]
        if len(payers) != 1:
            raise InvalidInput(Text("{area}: mark exactly one operator as paying the area's fee.", area=area.name))
        fee, energy = sum((fees[key] for key in own), ZERO), sum((each.gross_energy for each in own.values()), ZERO)
        rows.append((area.name, payers[0].name, trimmed(energy), fee))
        flows.append(Flow(PaymentKind.AREA_MANAGER_FEE, area, payers[0], market.manager, fee))
    table = totalled(
        Text("Shares of the manager's fee (EUR)"),
        [Text("Network area"), Text("Payer"), Text("Gross energy (kWh)"), Text("Fee")],
        rows,
        Text("By gross energy alone ({basis}).", basis=cite("14 Abs. 4, § 19")),
    )
    return Outcome([table], flows)


def _levels(
    market: GasMarket, networks: Mapping[Named, GasNetwork], upstream: ByNetwork, fees: ByNetwork, weights: GasWeights
) -> list[WorkingTable]:
    """§ 14(5), with the parts that § 14(4) and (6) put on levels 2 and 3 directly."""
    divided, borne = [], []
    for key, network in networks.items():
        keys = {2: (network.level_2_load, network.level_2_energy), 3: (network.level_3_load, network.level_3_energy)}
        where = Text("levels 2 and 3 of {network}", network=key.name)
        own = to_cents(network.level_2_costs - network.level_2_revenue)
        pooled, booked = (own + upstream[key], ZERO) if market.has_level_1 else (own, upstream[key])
        pool = by_load_and_energy(pooled, weights.level_2_load, keys, where)
        booking = by_load_and_energy(booked, weights.manager_load, keys, where)
        parts = {level: [pool[level][i] + booking[level][i] for i in (0, 1)] for level in keys}
        fee = share_out(
            fees[key], {level: energy for level, (_, energy) in keys.items()}, Text("Energy, {where}", where=where)
        )
        divided.append((key.name, upstream[key], own, *parts[2], *parts[3]))
        second, third, third_own = sum(parts[2], ZERO), sum(parts[3], ZERO), to_cents(network.level_3_costs)
        borne.append((key.name, second, fee[2], second + fee[2], third, third_own, fee[3], third + third_own + fee[3]))
    return [
        totalled(
            Text("From level 2 to level 3 (EUR)"),
            [
                Text("Network"),
                Text("From upstream"),
                Text("Level 2, net of revenue"),
                *(Text("Level {level} by load", level=2), Text("Level {level} by energy", level=2)),
                *(Text("Level {level} by load", level=3), Text("Level {level} by energy", level=3)),
            ],
            divided,
            Text("{percent} % goes by load ({basis}).", percent=trimmed(weights.level_2_load), basis=cite("14 Abs. 5")),
        ),
        totalled(
            Text("Costs borne by each level (EUR)"),
            [
                Text("Network"),
                *(Text("Level {level}: cascaded", level=2), Text("Level {level}: fee", level=2)),
                Text("Level {level} bears", level=2),
                *(
                    Text("Level {level}: cascaded", level=3),
                    Text("Level 3: own costs"),
                    Text("Level {level}: fee", level=3),
                ),
                Text("Level {level} bears", level=3),
            ],
            borne,
        ),
    ]


def _check(market: GasMarket) -> None:
    name, present = market.market_area.name, {network.area for network in market.networks}
    require_not_negative(market, name)
    for network in market.networks:
        require_not_negative(network, network.area.name)
    require_distinct([_key(market, network) for network in market.networks], name)
    if missing := [area.name for area in sorted(market.areas) if area not in present]:
        raise InvalidInput(
            Text("{market}: the figures of {areas} are missing. Enter them.", market=name, areas=missing)
        )
    for exchange in market.exchanges:
        about = Text("Energy from {sender} to {receiver}", sender=exchange.sender.name, receiver=exchange.receiver.name)
        require_not_negative(exchange, about)
        if (
            not market.has_level_1
            or exchange.sender == exchange.receiver
            or {exchange.sender, exchange.receiver} - present
        ):
            raise InvalidInput(Text("{exchange}: it needs two areas of a market area with level 1.", exchange=about))
    if market.primary_system_net and not market.primary_system_operator:
        raise InvalidInput(Text("{market}: name the operator of primary system 2.", market=name))
    level_1 = [market.primary_system_net, *(network.own_costs for network in market.networks)]
    if not market.has_level_1 and any(level_1):
        raise InvalidInput(
            Text("{market} has no level 1. Leave its level 1 and primary system figures at zero.", market=name)
        )
    if not any(network.gross_energy for network in market.networks):
        raise InvalidInput(Text("{market}: the energy consumed adds up to zero. Enter it.", market=name))
