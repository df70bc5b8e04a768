import io
from datetime import date

import pytest
from openpyxl import Workbook
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from metering.formats import read_file
from tests.files import POWER_POINT


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH], ids=["1900", "1904"])
def test_a_day_that_ends_at_24_is_read_in_either_date_system(epoch):
    book, content = Workbook(), io.BytesIO()
    book.epoch = epoch
    book.active.append(["Zählpunkt", "Datum", "Zeit bis", "Verbrauch (kWh)"])
    for quarter in range(1, 97):
        book.active.append([POWER_POINT, date(2024, 6, 3), quarter / 96, 1])
        book.active.cell(quarter + 1, 3).number_format = "h:mm"
    book.save(content)
    (series,) = read_file(content.getvalue()).series
    assert (series.start.isoformat(), series.total_kwh) == ("2024-06-03T00:00:00+02:00", 96)
