"""Properties, correlations, balances and exact solutions, as plain NumPy functions in SI units.

The functions that FMUs use are traced to C, so they never branch in Python on a value.
"""
