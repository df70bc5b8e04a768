"""The admin's home page and sidebar."""
