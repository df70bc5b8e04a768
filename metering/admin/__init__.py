from metering.admin import files, meters, points, profiles, readings, series

__all__ = ["files", "meters", "points", "profiles", "readings", "series"]
