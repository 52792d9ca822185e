"""The cheapest cells: of all, for each of many plants, and on each parcel."""
