"""The Dispute: a customer's objection to part of one bill."""
