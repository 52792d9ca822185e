"""The search for the customers to serve, and for the mode of delivery to each."""
