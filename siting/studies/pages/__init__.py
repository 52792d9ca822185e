"""A study's summary, tables, charts and report."""
