"""Judges a design, and changes none."""
