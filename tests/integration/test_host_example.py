import runpy

import pytest
from fastapi.testclient import TestClient

from tests.integration.postgres import run_sql

ACCOUNT = {"account": "A1", "tariff": "mettel-ok", "service_class": "business"}


@pytest.fixture
def client(url, engines, examples):
    app = runpy.run_path(str(examples / "host/app.py"))["create_app"](engines(url))
    with TestClient(app, raise_server_exceptions=False) as client:
        assert client.post("/accounts", json=ACCOUNT).status_code == 201
        yield client


def pay(client, account="A1", amount="25.00"):
    payment = {"ref": "P1", "amount": amount, "cashier": "Ada Example"}
    headers = {"Idempotency-Key": "first"}
    return client.post(f"/accounts/{account}/payments", json=payment, headers=headers)


def test_a_repeated_request_makes_one_payment_and_one_receipt(client, url):
    receipt = pay(client).json()["receipt"]
    assert pay(client).json()["receipt"] == receipt
    assert client.get("/accounts/A1/owed").json() == {"balance": "-25.00"}
    assert run_sql(url, "SELECT position FROM receipts") == [(receipt,)]
    assert [each["position"] for each in client.get(f"/events?after={receipt - 1}").json()] == [
        receipt
    ]


def test_a_payment_whose_receipt_fails_is_not_recorded(client, url):
    assert (pay(client, "A2").status_code, pay(client, amount="x").status_code) == (404, 422)
    run_sql(url, "DROP TABLE receipts")
    assert pay(client).status_code == 500
    assert client.get("/accounts/A1/owed").json() == {"balance": "0.00"}


def test_the_example_listens_on_loopback_only(examples, monkeypatch):
    served = []
    monkeypatch.setattr("uvicorn.run", lambda _app, **address: served.append(address["host"]))
    monkeypatch.setattr("sys.argv", ["app.py", "sqlite://"])
    runpy.run_path(str(examples / "host/app.py"), run_name="__main__")
    assert served == ["127.0.0.1"]
