"""The inner workings of the building slab."""
