"""Sample data on the real tariffs. Every party, site and reading in it is made up."""
