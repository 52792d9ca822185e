"""Uncertain inputs, and what they do to the design as built and to the optimum with hindsight."""
