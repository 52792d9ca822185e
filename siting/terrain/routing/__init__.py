"""Least-cost routes over terrain, barriers and priced lines."""
