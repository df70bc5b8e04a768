"""The network charges of the Electricity System Charges Ordinance 2018."""
