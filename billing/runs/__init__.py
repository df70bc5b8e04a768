"""The month end: drafts what is due, holds what cannot be billed, and issues what was reviewed."""
