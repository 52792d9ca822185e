"""The hydrogen that a plant makes, and the power that it uses. This package knows no maps and no delivery."""
