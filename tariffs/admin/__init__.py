from tariffs.admin import areas, operators, rows, taxes, versions

__all__ = ["areas", "operators", "rows", "taxes", "versions"]
