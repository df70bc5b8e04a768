"""Prices supplies. Frozen facts and a tariff book go in, lines with their legal basis come out. No Django here."""
