"""All of `compare` and `batch`: running many cases, resuming, and ranking them."""
