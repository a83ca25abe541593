"""Files from the bank, and the items in them that match no account."""

from typing import Unpack

from attrs import evolve

from tollbook.adapters.files.bank import read_bank_file
from tollbook.adapters.files.bank.items import BankItem
from tollbook.adapters.files.source import FileLike
from tollbook.api.commands.part import BookPart
from tollbook.application.commands import bank as bank_decisions
from tollbook.application.commands.running import run_command
from tollbook.application.imports.bank.importing import BankImported, import_items
from tollbook.application.imports.bank.offers import Offer
from tollbook.application.imports.provenance import Provenance
from tollbook.application.options import Options
from tollbook.domain.bank.events import UNDOING, ItemAssigned, ItemDismissed, ItemHeld
from tollbook.domain.core import values
from tollbook.domain.core.errors import BadInput, Fault, InvalidValue
from tollbook.domain.core.inputs import build


class Bank(BookPart):
    """What the bank reports. An item that matches no account is held, and is in no balance."""

    def import_file(self, *files: FileLike, dry_run: bool = False, by: str = "") -> BankImported:
        """Posts or holds all the money in lockbox and NACHA files, or records nothing.

        An item that is dated after today refuses the import. The result's `repeats` gives each
        duplicate's file and row, its amount, and the ref of what it repeats.

        It also tries the held returns and reversals again, and counts as `resolved` those whose
        payments have since arrived. It leaves alone any that was once assigned or dismissed.
        """
        read = [read_bank_file(file) for file in files]
        sent = [(each, file.name) for file in read for each in file.transmissions]
        offers = [
            [_offer(item, name) for item in each.items if isinstance(item, BankItem)]
            for each, name in sorted(sent, key=lambda pair: pair[0].created)
        ]
        provenance = Provenance([file.digest for file in read])
        result = import_items(self._office, offers, provenance, by=values.text(by), dry_run=dry_run)
        return evolve(
            result,
            skipped=sum(len(file.items) for file in read) - sum(map(len, offers)),
            warnings=(*(warning for file in read for warning in file.warnings), *result.warnings),
        )

    def assign(
        self, item: str, account: str, *, payment: str = "", **options: Unpack[Options]
    ) -> ItemAssigned:
        """Posts a held item on the bank's day, or on the account's opening if that is later.

        For a return or a reversal, `payment` names the payment to dishonor, which must be of the
        same amount. A held `debit` or `disputed-return` can be posted in either way.
        """
        if options.get("on") is not None:
            raise InvalidValue("a held item is posted on the bank's day, so assign takes no on=")
        ref, to, undone = values.name(item), values.name(account), values.text(payment)
        return run_command(
            self._office,
            "assign-payment",
            {"item": ref, "account": to, "payment": undone},
            options,
            ItemAssigned,
            lambda command: bank_decisions.assign(command, ref, to, undone),
        )

    def dismiss(self, item: str, reason: str, **options: Unpack[Options]) -> ItemDismissed:
        """Takes off the list a held item that belongs to no account, such as a check sent back."""
        ref, why = values.name(item), values.text(reason)
        return run_command(
            self._office,
            "dismiss-payment",
            {"item": ref, "reason": why},
            options,
            ItemDismissed,
            lambda command: bank_decisions.dismiss(command, ref, why),
        )


def _offer(item: BankItem, file: str) -> Offer:
    method = "ach" if item.entry_class else "check"
    try:
        event = build(
            ItemHeld,
            on=item.day,
            ref=item.ref,
            kind=item.kind,
            amount=item.amount,
            trace=item.trace or item.ref,
            given_account=item.account,
            name=item.name,
            memo=item.memo,
            method="" if item.kind in UNDOING else method,
            return_code=item.return_code,
            original_on=item.original_day,
            reason=item.doubt,
        )
    except InvalidValue as error:
        raise BadInput.of(Fault(str(error), file, item.row)) from None
    event = evolve(event, source=f"{file}:{item.row}", bank_mark=str(item.mark))
    return Offer(event, item.mark, item.entry_class, item.check_number, item.other_account)
