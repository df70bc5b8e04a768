"""Keeps a form from saving over what has changed since its page was opened."""
