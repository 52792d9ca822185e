"""The cost ledger as an investment: its cash flow, and the figures that investors read from it."""
