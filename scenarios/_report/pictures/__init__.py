"""The pictures that belong to each component."""
