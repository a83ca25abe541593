"""Universal service fees and taxes, at the rates of the bill's date. Neither is levied on a fee."""

from collections.abc import Iterator
from decimal import Decimal

from attrs import evolve

from tollbook.domain.account.bills import BillLine
from tollbook.domain.account.taxes import TAX, JurisdictionsSet, exemptions
from tollbook.domain.carrier.taxes import FEDERAL, TaxSet
from tollbook.domain.core.money import ZERO, percent_of, total
from tollbook.ledger.billing.draft import Draft, add_up
from tollbook.tariffs.prices import Prices

USF = "usf"

_WITHIN = {"intrastate": ("local", "intrastate"), "interstate": ("interstate", "international")}


def universal_service(bill: Draft) -> Iterator[BillLine]:
    tariff = bill.case.tariff
    for kind, rule, side in (
        ("state-usf", bill.rules.state_usf, "intrastate"),
        ("federal-usf", bill.rules.federal_usf, "interstate"),
    ):
        percent = tariff.rate(kind, bill.day)
        if percent is None:
            percent = rule.percent
        if percent is None and rule.required:
            percent = tariff.required_rate(kind, bill.day, rule.clause)
        if percent:
            lines = (each for each in bill.lines if each.jurisdiction in _WITHIN[side])
            base = total(each.amount for each in lines if each.regulated)
            amount = percent_of(base, percent)
            line = BillLine(
                text=rule.text,
                amount=amount,
                clause=rule.clause,
                category=USF,
                code=kind,
                base=base,
            )
            yield from _no_more_back_than_billed(bill, line)


def taxes(bill: Draft) -> Iterator[BillLine]:
    lines = add_up({}, (_tax_line(bill, tax) for tax in _in_force(bill)))
    for line in lines.values():
        yield from _no_more_back_than_billed(bill, line)


def _in_force(bill: Draft) -> list[TaxSet]:
    case, day = bill.case, bill.day
    latest = {(t.jurisdiction, t.name): t for t in case.tariff.facts.of(TaxSet) if t.on <= day}
    if not latest:
        return []
    scope = case.tariff.on(day).part(Prices).scope
    inside = {FEDERAL, case.services.on(day).county}
    if scope.jurisdiction == "intrastate":
        inside.add(scope.state.lower())
    if given := case.history.last(JurisdictionsSet, day):
        inside |= given.names
    exempt = {where for kind, where in exemptions(case.history, day, day) if kind == TAX}
    inside = set() if "" in exempt else inside - exempt
    return [tax for (where, _), tax in sorted(latest.items()) if where in inside]


def _tax_line(bill: Draft, tax: TaxSet) -> BillLine:
    base: Decimal | None = None
    if tax.percent is not None:
        base = total(line.amount for line in bill.lines if _falls_on(tax, line))
        amount = percent_of(base, tax.percent)
    else:
        lines = 0 if bill.final else len(bill.case.services.on(bill.day).lines)
        amount = (tax.per_line or ZERO) * lines
    rule = bill.rules.taxes
    line = BillLine(
        text=tax.name,
        amount=amount,
        clause=rule.clause,
        category="tax",
        code=f"{tax.jurisdiction} {tax.name}",
        base=base,
        regulated=False,
    )
    if tax.kind in rule.aggregated:
        return evolve(line, text="Other taxes and assessments", code="aggregate", base=None)
    return line


def _falls_on(tax: TaxSet, line: BillLine) -> bool:
    match tax.applies_to:
        case "all":
            return bool(line.jurisdiction)
        case "toll":
            return line.toll
        case "recurring":
            return line.category in ("recurring", "minimum-period")
        case "usage":
            return line.category in ("usage", "minimum")
        case where:
            return line.jurisdiction in _WITHIN.get(where, (where,))


def _no_more_back_than_billed(bill: Draft, line: BillLine) -> Iterator[BillLine]:
    was = bill.billed.get(None, {}).get((line.category, line.code))
    if amount := max(line.amount, -was.amount if was else ZERO):
        yield evolve(line, amount=amount)
