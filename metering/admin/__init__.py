from metering.admin import meters, points, profiles, readings, series

__all__ = ["meters", "points", "profiles", "readings", "series"]
