"""One invoice's life: worded as a draft, checked, numbered, and flagged when an input changes."""
