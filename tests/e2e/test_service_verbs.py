from pathlib import Path

from tests.orders import BUSINESS, order
from tests.support import activity_csv

ROWS = f"""
    2024-01-01 open A1 {BUSINESS} term=12
    2024-01-01 promotion tariff=fibernet-wv ref=P kind=gift first_day=2024-02-01 last_day=2024-03-01
    2024-02-01 enrollment A1 promotion=P
    {order("2024-02-01", "kind=add-item item=non-listed")}
"""


def test_service_and_promotions_are_shown_as_they_stood_on_a_day(cli):
    Path("rows.csv").write_text(activity_csv(ROWS))
    assert cli("import rows.csv").status == 0
    service = cli("service A1 --on 2024-02-01 --json").json
    assert (service["term_ends"], service["promotions"]) == ("2025-01-01", ["P"])
    assert "non-listed" in cli("service A1 --on 2024-02-01").out
    assert "non-listed" not in cli("service A1 --on 2024-01-31").out
    assert cli("promotions --on 2024-01-31 --json").json["promotions"][0]["state"] == "announced"
    assert "running" in cli("promotions --on 2024-02-01").out
