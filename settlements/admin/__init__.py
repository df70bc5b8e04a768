from settlements.admin import scenarios, statements

__all__ = ["scenarios", "statements"]
