"""The ledger as an investment: cash flow, and what investors read from it."""
