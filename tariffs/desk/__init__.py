"""What staff do with a version before it is published: edit, check and compare it."""
