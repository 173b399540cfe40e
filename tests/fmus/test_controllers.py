"""The two controllers against their exact behaviour."""

import numpy as np
import pytest

from support.catalogue import each_backend
from support.rig import Refused, Rig

SET = 291.15
pytestmark = each_backend


def test_thermostat_switches_at_the_edges_of_its_band(backend):
    offsets = [0.9, 0.0, -0.99, -1.01, 0.0, 0.99, 1.01, -0.99, -1.01]
    with Rig("Thermostat", backend=backend, hysteresis=2, min_on_time=0, min_off_time=0) as thermostat:
        demands = [thermostat.step(10, T_measured=SET + offset)["demand"] for offset in offsets]
        assert demands == [0, 0, 0, 1, 1, 1, 0, 0, 1]
        assert thermostat["starts"] == 2


def test_thermostat_decides_at_initialisation(backend):
    with Rig("Thermostat", backend=backend, T_measured=SET - 2) as thermostat:
        assert (thermostat["demand"], thermostat["starts"]) == (1, 1)


def test_thermostat_keeps_its_minimum_times(backend):
    with Rig(
        "Thermostat", backend=backend, T_measured=SET - 2, min_on_time=120, min_off_time=300
    ) as thermostat:
        switches = []
        while thermostat.time < 900:
            before = thermostat["demand"]
            if thermostat.step(5, T_measured=SET + (5 if before else -5))["demand"] != before:
                switches.append(thermostat.time)
    assert switches == [120, 420, 540, 840]


def test_thermostat_samples_on_time_whatever_the_step(backend):
    with Rig("Thermostat", backend=backend, sample_period=1, min_off_time=0) as thermostat:
        # Ten steps of 0.1 s add up to just under 1 s.
        assert [thermostat.step(0.1, T_measured=SET - 2)["demand"] for _ in range(10)] == [0] * 9 + [1]
        assert thermostat.step(179.5, T_measured=SET + 2)["demand"] == 1
        assert thermostat.step(7.3)["demand"] == 0


@pytest.mark.parametrize(("action", "sign"), [("raise", 1), ("lower", -1)])
def test_pi_ramps_under_a_constant_error(backend, action, sign):
    with Rig(
        "PIController", backend=backend, action=action, gain=0.1, integral_time=600, output_start=0.2
    ) as pi:
        pi.set(measured=SET - sign * 1.5)
        assert pi["output"] == pytest.approx(0.35)
        assert pi.step(900)["output"] == pytest.approx(0.2 + 0.15 * (1 + 900 / 600), abs=1e-6)


def test_pi_does_not_wind_up(backend):
    with Rig("PIController", backend=backend, tolerance=1e-7, gain=0.2, integral_time=600) as pi:
        assert pi.step(900, measured=SET - 20)["output"] == 1
        assert pi["integral"] == pytest.approx(1 - np.exp(-900 / 600), abs=1e-5)
        pi.step(86400).set(measured=SET + 0.5)
        assert pi["output"] == pytest.approx(1 - 0.2 * 0.5, abs=1e-5)


def test_pi_is_off_while_disabled_and_resumes_within_its_limits(backend):
    start = {"integral_time": 600, "output_min": 0.15, "output_start": 0.7}
    with Rig("PIController", backend=backend, tolerance=1e-7, **start) as pi:
        assert pi.step(1200, measured=SET - 1, enable=0)["output"] == 0
        assert pi["integral"] == pytest.approx(0.7 * np.exp(-2), abs=1e-5)
        pi.set(measured=SET, enable=1)
        assert pi["output"] == 0.15


def test_pi_can_be_retuned_while_it_runs(backend):
    with Rig("PIController", backend=backend, gain=0.1, integral_time=100, measured=SET - 1) as pi:
        pi.step(100).set(gain=0.2)
        assert pi.step(100)["output"] == pytest.approx(0.1 + 0.2 + 0.2, abs=1e-6)
        with pytest.raises(Refused, match=r"output_max \(output_min = 200 %, output_max = 100 %\)"):
            pi.step(100, output_min=2)
