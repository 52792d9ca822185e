"""Who is served and how, and whom to call next."""
