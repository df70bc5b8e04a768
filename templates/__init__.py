"""Pages and document layouts. It is a package only so that the wheel holds it."""
