"""An account's charges, the money that pays them, and the fees that they draw."""
