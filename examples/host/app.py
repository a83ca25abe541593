"""A small service that keeps its own receipts and Tollbook's events in one transaction.

    python examples/host/app.py sqlite:///host.db

It has no authentication, so it listens on loopback only.
"""

import sys
from datetime import date
from itertools import islice
from typing import Annotated

import uvicorn
from fastapi import FastAPI, Header, Request
from fastapi.responses import JSONResponse
from pydantic import BaseModel
from sqlalchemy import Engine, create_engine
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column

from tollbook import Book, Conflict, Forbidden, NotFound, StoreError, TollbookError

STATUS = ((NotFound, 404), (Forbidden, 409), (Conflict, 503), (StoreError, 500))


class Base(DeclarativeBase):
    pass


class Receipt(Base):
    __tablename__ = "receipts"

    position: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    cashier: Mapped[str]


class NewAccount(BaseModel):
    account: str
    tariff: str
    service_class: str


class NewPayment(BaseModel):
    ref: str
    amount: str
    cashier: str


def create_app(engine: Engine) -> FastAPI:
    Base.metadata.create_all(engine)
    book, app = Book.open(engine), FastAPI()

    @app.exception_handler(TollbookError)
    def refuse(_request: Request, error: TollbookError) -> JSONResponse:
        status = next((status for kind, status in STATUS if isinstance(error, kind)), 422)
        detail = str(error) if status < 500 else "the book is not available; try again"
        return JSONResponse({"detail": detail}, status)

    @app.post("/accounts", status_code=201)
    def open_account(new: NewAccount):
        opened = book.open_account(new.account, tariff=new.tariff, service_class=new.service_class)
        return {"account": opened.id}

    @app.post("/accounts/{account}/payments", status_code=201)
    def pay(account: str, new: NewPayment, idempotency_key: Annotated[str, Header()]):
        with Session(engine) as session, session.begin(), book.transaction(session):
            payment = book.account(account).receive_payment(
                new.ref, new.amount, key=idempotency_key, by=new.cashier
            )
            if session.get(Receipt, payment.position) is None:
                session.add(Receipt(position=payment.position, cashier=new.cashier))
        return {"receipt": payment.position}

    @app.get("/accounts/{account}/owed")
    def owed(account: str, on: date | None = None):
        return {"balance": str(book.as_of(on).owed(account).balance)}

    @app.get("/events")
    def events(after: int = 0):
        page = islice(book.follow(after), 100)
        return [{"position": each.position, "type": each.topic, "date": each.on} for each in page]

    return app


if __name__ == "__main__":
    url = sys.argv[1] if len(sys.argv) > 1 else "sqlite:///host.db"
    uvicorn.run(create_app(create_engine(url)), host="127.0.0.1", port=8000)
