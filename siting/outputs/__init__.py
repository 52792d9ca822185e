"""Files, maps and pages."""
