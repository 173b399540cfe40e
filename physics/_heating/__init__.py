"""The balances inside `TubularHeater` and `HeaterNetwork`.

Flows are counted in dry air drawn in, which neither burning nor condensing changes. Fuel burnt and
vapour are carried per kilogram of that air. Enthalpy is zero at 25 °C with the water as vapour.
"""
