"""The gas distribution charges of the Gas System Charges Ordinance 2013."""
