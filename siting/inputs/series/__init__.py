"""Time series to hourly values in UTC."""
