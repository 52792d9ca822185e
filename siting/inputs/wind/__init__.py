"""Wind climates and power curves."""
