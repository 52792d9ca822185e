"""The inputs of a case, as widgets."""
