"""What works on rows below the ORM: bulk reads and writes, triggers and digests."""
