"""Whether the hydrogen counts as renewable in the EU. Start at `screening.screen`."""
