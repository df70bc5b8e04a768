"""Lists and sums of what is billed and what waits. They store nothing."""
