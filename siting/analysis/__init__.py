"""What follows from a solution: money, checks, risk, sweeps and findings. Nothing here runs until it is called."""
