"""Prices a study's chains, from the energy and cost components."""
