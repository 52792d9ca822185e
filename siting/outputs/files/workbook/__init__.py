"""The sheets of `tables.xlsx` that recalculate: `siting.finance` once more, as formulas."""
