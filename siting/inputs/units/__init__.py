"""Units as headings and keys spell them. A unit is parsed whole, or refused. Start at `conversion`."""
