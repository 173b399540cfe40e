"""Turns a component into an FMU, by either back end."""
