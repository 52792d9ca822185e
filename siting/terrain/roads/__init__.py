"""The existing roads, as trucks drive them and as routes meet them."""
