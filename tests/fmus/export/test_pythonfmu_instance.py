"""The pythonfmu back end follows the same rules, with the same messages, as the native one."""

import math
import zipfile
from xml.etree import ElementTree

import pytest

from heatfmu.fmus import build
from heatfmu.fmus._export import pythonfmu
from heatfmu.fmus.room import Room
from support.catalogue import Variant, each_backend, restart, trajectory
from support.own_component import Pot
from support.rig import Refused, Rig


def refusal(backend, name, start, action):
    with pytest.raises(Refused) as caught, Rig(name, backend=backend, **start) as rig:
        action(rig)
    return str(caught.value).splitlines()[-1]


@pytest.mark.parametrize(
    ("name", "start", "action", "words"),
    [
        ("LayeredCylinder", {"concrete_moisture": 0.5}, None, "concrete_moisture = 50 % is out of range"),
        ("LayeredCylinder", {"material_1": 4}, None, "material_1 = 4"),
        ("PIController", {"output_min": 2}, None, "(output_min = 200 %, output_max = 100 %)."),
        ("PIController", {}, lambda rig: rig.step(5).step(5, gain=-1), "At t = 5 s, gain = -1 1/K"),
        ("PIController", {}, lambda rig: rig.set(measured=math.nan), "measured cannot be set to nan"),
        ("PIController", {}, lambda rig: rig.step(60).step(60, measured=5000), "At t = 60 s, measured ="),
        ("PIController", {}, lambda rig: rig.set(output_start=1), "output_start is a fixed parameter"),
        ("PIController", {}, lambda rig: rig.set(output=1), "output is computed by the FMU"),
        ("PIController", {}, lambda rig: rig.step(0), "must be positive"),
        ("PIController", {}, lambda rig: rig._call(rig.fmu.doStep, 50, 10), "must start where the FMU is"),
        (Pot, {}, lambda rig: rig.step(50).step(50), "At t = 100 s, the pot boils (T = 126.85 °C)."),
    ],
)
def test_both_back_ends_refuse_in_the_same_words(name, start, action, words):
    message = refusal("pythonfmu", name, start, action)
    assert words in message
    assert message == refusal("native", name, start, action)


@pytest.mark.parametrize(
    ("action", "words"),
    [
        (lambda rig: rig._call(rig.fmu.getReal, [999]), "value reference 999"),
        (lambda rig: rig._call(rig.fmu.getInteger, [0]), "value reference 0"),
        (
            lambda rig: rig._call(rig.fmu.enterInitializationMode),
            "fmi2EnterInitializationMode is not allowed",
        ),
        (lambda rig: rig.step(1), "At t = 0.00333"),
        (lambda rig: rig.step(1), "the integrator gave up"),
    ],
)
def test_wrong_calls_and_a_runaway_are_refused(action, words):
    assert words in refusal("pythonfmu", Pot, {"runaway": 1}, action)


def test_someones_own_component_runs_and_totals_its_input():
    with Rig(Pot, backend="pythonfmu") as pot:
        pot.step(10).step(20, Q=2093)
        assert (pot["T"], pot["E"], pot["der(T)"]) == pytest.approx((320, 83720, 0.5))


def test_a_saturating_input_is_clipped():
    with Rig("Radiator", backend="pythonfmu") as radiator:
        beyond = trajectory(radiator, 60, [{"valve": 7.0}])
        assert trajectory(restart(radiator), 60, [{"valve": 1.0}]).tolist() == beyond.tolist()


@each_backend
def test_the_start_follows_what_is_set_during_initialisation(backend):
    with Rig("Thermostat", backend=backend) as thermostat:
        thermostat.fmu.reset()
        thermostat.fmu.enterInitializationMode()
        for measured, demand in ((280, 1), (300, 0)):
            thermostat.set(T_measured=measured)
            assert thermostat["demand"] == demand
        thermostat.set(T_measured=280)
        thermostat.fmu.exitInitializationMode()
        assert (thermostat["demand"], thermostat["starts"]) == (1, 1)


@pytest.mark.parametrize(
    "variant", [Variant(name) for name in ["Room", "LayeredCylinder", "ThermalFlowmeter"]], ids=str
)
def test_replays_are_bit_identical(variant):
    inputs, step = variant.changing_inputs(5), variant.step * 0.7
    with variant.rig(backend="pythonfmu") as rig, variant.rig(backend="pythonfmu") as fresh:
        opening = trajectory(rig, step, inputs[:2])
        state, time = rig.fmu.getFMUstate(), rig.time
        expected = trajectory(rig, step, inputs[2:]).tolist()
        copy = fresh.fmu.deSerializeFMUstate(rig.fmu.serializeFMUstate(state))
        for each, saved in ((rig, state), (fresh, copy)):
            each.fmu.setFMUstate(saved)
            each.fmu.freeFMUstate(saved)
            each.time = time
            assert trajectory(each, step, inputs[2:]).tolist() == expected
        assert trajectory(restart(rig), step, inputs[:2]).tolist() == opening.tolist()


def test_restoring_undoes_a_tuned_parameter_and_a_failure():
    with Rig("PIController", backend="pythonfmu", measured=290.15) as pi:
        state = pi.fmu.getFMUstate()
        with pytest.raises(Refused):
            pi.step(1, gain=0.5).step(1, measured=5000)
        pi.fmu.setFMUstate(state)
        assert (pi["gain"], pi["output"]) == pytest.approx((0.2, 0.2))


def test_a_cut_or_foreign_state_is_refused():
    with Rig("Thermostat", backend="pythonfmu") as other:
        foreign = other.fmu.serializeFMUstate(other.fmu.getFMUstate())
    with Rig("PIController", backend="pythonfmu") as pi:
        own = pi.fmu.serializeFMUstate(pi.fmu.getFMUstate())
        for serialised in (own[:-1], foreign):
            with pytest.raises(Refused, match="cut short or damaged, or is not this FMU's"):
                pi._call(pi.fmu.deSerializeFMUstate, serialised)


def test_both_back_ends_describe_the_same_variables():
    def parts(backend):
        with zipfile.ZipFile(build("LayeredCylinder", backend=backend)) as archive:
            root = ElementTree.fromstring(archive.read("modelDescription.xml"))
        return [
            ElementTree.tostring(root.find(tag))
            for tag in ("UnitDefinitions", "ModelVariables", "ModelStructure")
        ]

    assert parts("pythonfmu") == parts("native")


def test_building_twice_gives_the_same_bytes(tmp_path):
    pythonfmu.assemble(Room(), tmp_path / "again.fmu")
    assert (tmp_path / "again.fmu").read_bytes() == build("Room", backend="pythonfmu").read_bytes()
