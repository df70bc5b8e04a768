from tariffs.admin import areas, electricity, operators, rows, taxes, versions

__all__ = ["areas", "electricity", "operators", "rows", "taxes", "versions"]
