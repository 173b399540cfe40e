"""Small models with known solutions, and the hosts that drive native FMUs."""
