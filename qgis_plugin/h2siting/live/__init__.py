"""The working case, which the resident engine keeps up to date."""
