"""Layers from an OpenStreetMap extract."""
