"""The inner workings of `GreenhouseAir`. Areas, capacities and flows are per square metre of floor."""
