"""Properties, correlations, balances and exact solutions, as plain NumPy functions in SI units.

What a module lists in `__all__` is public. The functions that FMUs use are traced to C, so they never
branch in Python on a value.
"""
