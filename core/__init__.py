from core import moved  # noqa: F401 - an old module name may be the first thing that a program imports
