"""What works on rows below the ORM: bulk reads and writes, locks, triggers and digests."""
