from .account.aggregate import Account as Account
from .customer.aggregate import Customer as Customer
from .deposit.aggregate import Deposit as Deposit
from .dispute.aggregate import Dispute as Dispute
