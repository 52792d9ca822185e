"""Geodata, and the layers of a site."""
