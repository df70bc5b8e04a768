"""Tests with real workers, each on a database, queue and data folder of its own."""
