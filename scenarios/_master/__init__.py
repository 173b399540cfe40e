"""The co-simulation master: steps the members of a system, and passes values between them."""
