from metering.models.files import MeterFile
from metering.models.meters import Equipment, Meter
from metering.models.points import MeteringPoint
from metering.models.profiles import LoadProfile, LoadProfileWeight
from metering.models.readings import Reading
from metering.models.series import SeriesMonth

__all__ = [
    "Equipment",
    "LoadProfile",
    "LoadProfileWeight",
    "Meter",
    "MeterFile",
    "MeteringPoint",
    "Reading",
    "SeriesMonth",
]
