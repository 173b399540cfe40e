import numpy as np
import pytest

from heatfmu.physics import sky


def test_the_energyplus_worked_example():
    """A clear sky with its dew point at 283 K has an emissivity of 0.815; overcast adds 15.4 %."""
    assert sky.emissivity_clark_allen(283.0, 0.0) == pytest.approx(0.815, abs=1e-3)
    assert sky.emissivity_clark_allen(273.0, 1.0) == pytest.approx(0.787 * 1.154)
    assert sky.emissivity_clark_allen(305.0, 1.0) == 1


def test_solar_time_follows_the_solar_position_algorithm():
    import pandas as pd
    import pvlib

    time = np.arange(0, 365, 3) * 86400.0 + 43200
    instants = pd.Timestamp("2022-01-01", tz="Etc/GMT+5") + pd.to_timedelta(time, unit="s")
    minutes = pvlib.solarposition.spa_python(instants, 36.1, -79.95).equation_of_time.to_numpy()
    expected = time + 240 * (75 - 79.95) + 60 * minutes
    assert sky.solar_time(time, -79.95, -5 * 3600) == pytest.approx(expected, abs=60)


def test_standard_pressure_against_the_1976_atmosphere():
    from fluids import ATMOSPHERE_1976

    for elevation in (-400, 0, 1500, 4000):
        assert sky.standard_pressure(elevation) == pytest.approx(ATMOSPHERE_1976(elevation).P, rel=5e-4)
