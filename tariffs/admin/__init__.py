from tariffs.admin import areas, electricity, operators, points, rows, taxes, versions

__all__ = ["areas", "electricity", "operators", "points", "rows", "taxes", "versions"]
