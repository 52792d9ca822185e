"""Whatever a run has to tell the user besides its figures."""
