"""The native integrator, clocks and tables against exact solutions."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from heatfmu.fmus import build
from heatfmu.fmus._export.native.package import assemble
from support.native.direct import ERROR, Direct
from support.native.models import Kettle, Robertson, Textbook
from support.native.models import timetable as traced_timetable
from support.rig import Refused, Rig


def logistic(time):
    return 1 / (1 + 9 * math.exp(-time))


def test_states_and_totals_converge_with_order_three():
    # The integral of y² is that of y − y'.
    exact = np.array([logistic(4), math.log((math.exp(4) + 9) / 10) - (logistic(4) - 0.1), math.cos(4)])
    errors = []
    for steps in (320, 640, 1280):
        with Rig(Textbook, tolerance=0.5, growth=1, turning=1) as rig:  # so loose that no step is divided
            for _ in range(steps):
                rig.step(4 / steps)
            errors.append(np.array([rig["logistic"], rig["area"], rig["circle_1"]]) - exact)
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx(3, abs=0.15)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-9])
def test_the_error_follows_the_hosts_tolerance(tolerance):
    with Rig(Textbook, tolerance=tolerance, turning=1) as rig:
        error = np.linalg.norm(rig.step(3)["circle"] - [math.cos(3), math.sin(3)])
    assert 0.1 * tolerance < error < 10 * tolerance


def test_a_very_stiff_state_follows_jumps_of_its_input():
    with Rig(Textbook, tolerance=1e-8, stiffness=1e7) as rig:
        for target in (2.0, 0.3, 5.0, 5.001):
            assert rig.step(900, target=target)["fast"] == pytest.approx(target, abs=1e-7)


def test_robertsons_reactions():
    def rates(_, y):
        first, second = 0.04 * y[0] - 1e4 * y[1] * y[2], 3e7 * y[1] ** 2
        return [-first, first - second, second]

    expected = solve_ivp(rates, (0, 40), [1, 0, 0], "Radau", rtol=1e-9, atol=1e-13).y[:, -1]
    with Rig(Robertson, tolerance=1e-7) as rig:
        assert [rig.step(40)["a"], rig["b"], rig["c"]] == pytest.approx(expected, rel=1e-5)
        assert rig.step(1e7)["a"] + rig["b"] + rig["c"] == pytest.approx(1, abs=1e-12)


def test_a_linear_balance_holds_to_rounding_even_where_the_solution_is_coarse(kettle):
    fmu, random, time = Direct(kettle).start(tolerance=0.1, period=1e9), np.random.default_rng(1), 0.0
    (first,) = fmu.get("E_stored")
    for step in random.uniform(1, 3000, 200).tolist():
        fmu.set(Q=random.uniform(0, 300), T_air=random.uniform(260, 300)).do("DoStep", time, step, 1)
        time += step
    gained, lost, stored = fmu.get("E", "E_loss", "E_stored")
    assert gained - lost - (stored - first) == pytest.approx(0, abs=1e-13 * gained)


def test_steps_of_any_size_give_the_exact_heating_curve(kettle):
    fmu, time = Direct(kettle).start(tolerance=1e-9, Q=500.0), 0.0
    for step in (1e-9, 0.5, 700.0, 1e-3, 59.5, 5000.0):
        fmu.do("DoStep", time, step, 1)
        time += step
        assert fmu.get("T") == pytest.approx([293.15 + 50 * (1 - math.exp(-time / 1000))], abs=1e-6)


def test_a_solution_that_ends_gives_up_and_says_where():
    with (
        Rig(Textbook, tolerance=1e-7, draining=1) as rig,
        pytest.raises(Refused, match=r"At t = 0\.(5|49)\d* s, .*level"),
    ):
        rig.step(2)


def test_the_effort_in_one_step_is_bounded():
    with Rig(Textbook, tolerance=1e-9, turning=1) as rig, pytest.raises(Refused, match=r"gave up.*circle_\d"):
        rig.step(1e5)


def test_samples_fall_on_their_times_whatever_the_steps(kettle):
    fmu = Direct(kettle).start(time=1000.0, tolerance=1e-9, Q=500.0, period=0.7)
    time = 1000.0
    for _ in range(70):  # in floating point, these do not add up to 7
        fmu.do("DoStep", time, 0.1, 1)
        time += 0.1
    assert fmu.get("reading") == fmu.get("T")
    fmu.do("DoStep", time, 100.0, 1)
    assert fmu.get("reading") == pytest.approx([293.15 + 50 * (1 - math.exp(-152 * 0.7 / 1000))], abs=1e-6)


def test_a_tuned_period_holds_from_the_next_sample():
    with Rig(Kettle) as rig:
        assert rig["readings"] == 1
        assert rig.step(70)["readings"] == 2
        assert rig.step(49, period=10)["readings"] == 2
        assert rig.step(31)["readings"] == 6


def lag_behind_the_ramp(time):
    """Piece by piece: y = u − τ·slope + C·exp(−t/τ)."""
    y = 1.0
    for begin, end, value, slope in ((10, 20, 1, 0.2), (20, 50, -1, 0.1), (50, math.inf, 2, 0)):
        if (span := min(time, end) - begin) > 0:
            y = value + slope * (span - 5) + (y - value + 5 * slope) * math.exp(-span / 5)
    return y


def test_a_table_drives_the_equations_between_and_across_its_breakpoints(timetable):
    fmu, time = Direct(timetable).start(tolerance=1e-9), 0.0
    for end, signal, area in ((15.0, 2, 17.5), (20.0, -1, 30), (35.0, 0.5, 26.25), (70.0, 2, 85)):
        fmu.do("DoStep", time, end - time, 1)
        time = end
        assert fmu.get("signal", "area") == pytest.approx([signal, area], abs=1e-11)
        assert fmu.get("lag.y") == pytest.approx([lag_behind_the_ramp(end)], abs=1e-8)


def test_a_table_is_read_from_the_start_time(timetable):
    assert Direct(timetable).start(time=35.0).get("signal", "lag.y") == pytest.approx([0.5, 0.5])


def test_clocks_that_tick_together_do_so_in_order(timetable):
    fmu = Direct(timetable).start()
    assert fmu.get("ticks", "seen") == [1, 1]
    assert fmu.do("DoStep", 0.0, 11.0, 1).get("ticks", "seen") == [3, 2]
    assert fmu.do("DoStep", 11.0, 1.0, 1).get("ticks", "seen") == [4, 4]


def test_a_year_of_hourly_values_is_integrated_exactly(tmp_path):
    times, values = np.arange(8761) * 3600.0, np.random.default_rng(0).uniform(0, 1, 8761)
    traced = traced_timetable(times, values)
    traced.clocks.clear()
    assemble(traced, tmp_path / "year.fmu")
    fmu = Direct(tmp_path / "year.fmu").start().do("DoStep", 0.0, float(times[-1]), 1)
    assert fmu.get("area") == pytest.approx([np.trapezoid(values, times)], rel=1e-12)


def test_an_output_that_is_not_finite_fails_the_step():
    fmu = Direct(build(Textbook)).start().set(target=-1.0)
    assert fmu.call("DoStep", 0.0, 2.0, 1) == ERROR
    assert fmu.log == ["At t = 2 s, root is not a finite number."]
