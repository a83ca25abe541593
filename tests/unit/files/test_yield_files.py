from datetime import date
from decimal import Decimal

import pytest

from tests.unit.files.samples import stream
from tollbook.adapters.files.yields import read_yields
from tollbook.domain.core.errors import BadInput

MONDAY, TUESDAY = date(2024, 9, 2), date(2024, 9, 3)
FRED = "observation_date,DGS1\n2024-09-02,\n2024-09-03,4.35\n"
H15 = """\
"Series Description","Yield at 1-year","Yield at 2-year","Yield at 10-year"
"Multiplier:","1","1","1"
"Time Period","RIFLGFCY01_N.B","RIFLGFCY02_N.B","RIFLGFCY10_N.B"
2024-09-02,ND,ND,ND
2024-09-03,4.35,3.88,3.84
"""
TREASURY = "Date,1 Mo,1 Yr,10 Yr\n09/13/2024,5.15,4.00,3.66\n09/03/2024,5.38,4.35,3.84\n"


def yields(*contents):
    return read_yields(map(stream, contents))


@pytest.mark.parametrize("content", [FRED, H15, TREASURY])
def test_each_publisher_gives_the_same_yield(content):
    read = yields(content)
    assert (read.short.daily[TUESDAY], read.short.daily.get(MONDAY)) == (Decimal("4.35"), None)
    assert not read.warnings


def test_a_series_of_fridays_is_weekly():
    read = yields("DATE,WGS10YR\n2024-09-06,3.77\n2024-09-13,3.67\n")
    assert (len(read.long.weekly), read.long.daily) == (2, {})


def test_files_may_overlap_but_must_agree():
    assert yields(FRED, H15).long.daily[TUESDAY] == Decimal("3.84")
    with pytest.raises(BadInput, match=r"given before as 4\.35"):
        yields(FRED, TREASURY.replace("4.35", "4.36"))


def test_a_file_of_another_series_is_refused():
    with pytest.raises(BadInput, match="1-year or 10-year"):
        yields(FRED.replace("DGS1", "DGS2"))
