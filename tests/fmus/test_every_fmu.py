"""What holds for every component of the pack, on both back ends."""

import functools

import fmpy
import numpy as np
import pytest
from fmpy.validation import validate_fmu

from heatfmu.fmus import build
from heatfmu.fmus.contract import GAINED, LOST, RECEIVED, SENT, STORED
from support.catalogue import VARIANTS, each_backend, every_variant, real_outputs, trajectory
from support.process import run_script
from support.rig import Rig

SIGNS = {GAINED: 1, RECEIVED: 1, LOST: -1, SENT: -1, STORED: -1}
PYTHON_STEPS = 3


@every_variant
@each_backend
def test_validation_finds_nothing(variant, backend):
    assert validate_fmu(str(build(variant.name, backend=backend, options=variant.options))) == []


@every_variant
@each_backend
def test_runs_alone_on_its_defaults(variant, backend):
    stop, step = variant.model.component.experiment
    if backend == "pythonfmu":
        stop = step
    path = build(variant.name, backend=backend, options=variant.options)
    result = fmpy.simulate_fmu(str(path), stop_time=stop, fmi_type="CoSimulation", validate=False)
    assert result["time"][-1] == pytest.approx(stop)
    assert len(result.dtype.names) > 1
    assert all(np.isfinite(result[name]).all() for name in result.dtype.names)


@functools.cache
def driven(variant, backend, steps, tolerance=None):
    """The real outputs, and their values at the start and after each step of changing inputs."""
    with variant.rig(backend=backend, tolerance=tolerance) as rig:
        outputs = real_outputs(rig)
        first = [rig[output.name] for output in outputs]
        return outputs, np.vstack([first, trajectory(rig, variant.step, variant.changing_inputs(steps))])


@every_variant
def test_back_ends_agree_under_changing_inputs(variant):
    outputs, expected = driven(variant, "native", PYTHON_STEPS, 1e-8)
    python_outputs, found = driven(variant, "pythonfmu", PYTHON_STEPS)
    assert [output.name for output in outputs] == [output.name for output in python_outputs]
    units, sizes = np.array([output.unit for output in outputs]), np.abs(expected).max(axis=0)
    for output, size, exact, values in zip(outputs, sizes, expected.T, found.T, strict=True):
        # A small flow is often a difference of large ones, and a state is resolved to a share of its nominal.
        beside = 0 if output.unit == "1" else sizes[units == output.unit].max()
        floor = variant.model.component.tolerance * max(beside, float(output.nominal or 0)) + 1e-9
        allowed = 0.05 + 1e-3 * np.ptp(exact) if output.unit == "K" else 1e-3 * size + floor
        assert np.abs(values - exact).max() <= allowed, output.name


def balance_terms(model, unit):
    """The sign of each output in the balance of energy (J) or of water (kg)."""
    accounts = [(total, flow.variable.account) for flow, total in zip(model.flows, model.totals, strict=True)]
    accounts += [(output, STORED) for output in model.outputs if output.variable.account is STORED]
    return {
        scalar.name: SIGNS[account]
        for scalar, account in accounts
        if account and scalar.variable.unit == unit
    }


@pytest.mark.parametrize(
    ("variant", "unit"),
    [(variant, unit) for variant in VARIANTS for unit in ("J", "kg") if balance_terms(variant.model, unit)],
    ids=str,
)
@pytest.mark.parametrize(("backend", "steps"), [("native", 300), ("pythonfmu", PYTHON_STEPS)])
def test_own_balance_closes(variant, unit, backend, steps):
    terms = balance_terms(variant.model, unit)
    outputs, values = driven(variant, backend, steps)
    by_name = dict(zip((output.name for output in outputs), values[-1] - values[0], strict=True))
    changes = np.array([by_name[name] for name in terms])
    turnover = np.abs(changes).sum() / 2
    assert turnover > 0
    assert abs(changes @ list(terms.values())) < 1e-3 * turnover, dict(zip(terms, changes, strict=True))


@each_backend
def test_instances_share_a_process_without_touching_each_other(backend):
    cases = [
        ("PIController", {"gain": 0.1}, {"measured": 290.0}),
        ("PIController", {"gain": 0.3}, {"measured": 290.5}),
        ("LayeredCylinder", {"emissivity": 0.2}, {"T_gas": 900.0}),
        ("LayeredCylinder", {"material_2": "concrete"}, {"T_gas": 1200.0}),
    ]
    alone = []
    for name, parameters, inputs in cases:
        with Rig(name, backend=backend, **parameters) as rig:
            alone.append(trajectory(rig, 10.0, [inputs] * 3))
    rigs = [Rig(name, backend=backend, **parameters) for name, parameters, _ in cases]
    for step in range(3):
        for rig, (_, _, inputs), expected in zip(rigs, cases, alone, strict=True):
            assert trajectory(rig, 10.0, [inputs])[0].tolist() == expected[step].tolist()
    for rig in rigs:
        rig.close()
    assert alone[0].tolist() != alone[1].tolist()


@each_backend
def test_a_hundred_cycles_of_load_run_and_free(backend):
    script = """
        import gc, sys, fmpy
        for cycle in range(100):
            result = fmpy.simulate_fmu(
                sys.argv[1 + cycle % 2], stop_time=20, validate=False, fmi_type="CoSimulation",
                output_interval=10,
            )
            print(result[-1])
            gc.collect(0)
    """
    rows = run_script(script, *(build(name, backend=backend) for name in ("Room", "Thermostat"))).splitlines()
    assert rows == rows[:2] * 50
