"""The sections of a case file, and the sources of their data."""
