"""What is due, and its drafts: a package for each kind of subject that a run bills."""
