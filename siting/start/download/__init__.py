"""Public data for `init --download`: the only part of a draft that uses the network."""
