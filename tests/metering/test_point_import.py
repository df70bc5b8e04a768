from metering.models import MeteringPoint
from metering.resources import MeteringPointResource
from tests.files import GAS_POINT, load


def test_a_level_may_be_formatted_with_decimals(db):
    load(MeteringPointResource, "code;commodity;operator;area;level", f"{GAS_POINT};gas;wiener-netze;vienna;3,00")
    assert MeteringPoint.objects.get().level == 3
