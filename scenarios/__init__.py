"""Scenario files, the master that runs them, and their results."""
