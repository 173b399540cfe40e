"""Each wrong call to a native FMU is an error with one sentence, and logging is never turned on here."""

import ctypes
import math

import pytest

from support.native.direct import CO_SIMULATION, DISCARD, ERROR, MODEL_EXCHANGE, OK, Direct, reals
from support.native.models import Kettle
from support.rig import Refused, Rig


@pytest.fixture(autouse=True)
def nothing_reaches_the_console(capfd):
    yield
    assert capfd.readouterr() == ("", "")


def refusal(fmu, function, *arguments):
    fmu.log.clear()
    assert fmu.call(function, *arguments) == ERROR
    (message,) = fmu.log
    return message


def refusal_to_set(fmu, name, value):
    return refusal(fmu, "SetReal", fmu.references(name), 1, reals(value))


STEP = ("DoStep", 0.0, 1.0, 1)
INITIALISE = [("EnterInitializationMode",), ("ExitInitializationMode",)]


@pytest.mark.parametrize(
    ("kind", "before", "call", "reason"),
    [
        (CO_SIMULATION, [], STEP, "before fmi2EnterInitializationMode"),
        (CO_SIMULATION, [], INITIALISE[1], "before fmi2EnterInitializationMode"),
        (CO_SIMULATION, [], ("Terminate",), "before fmi2EnterInitializationMode"),
        (CO_SIMULATION, INITIALISE[:1], STEP, "in Initialization Mode"),
        (CO_SIMULATION, INITIALISE, INITIALISE[0], "after initialisation"),
        (CO_SIMULATION, INITIALISE, ("SetupExperiment", 0, 0.0, 0.0, 0, 0.0), "after initialisation"),
        (CO_SIMULATION, INITIALISE, ("SetTime", 1.0), "on an instance made for Co-Simulation"),
        (CO_SIMULATION, [*INITIALISE, ("Terminate",)], STEP, "after fmi2Terminate"),
        (MODEL_EXCHANGE, INITIALISE, STEP, "on an instance made for Model Exchange"),
        (MODEL_EXCHANGE, INITIALISE, ("CompletedIntegratorStep", 1, None, None), "in Event Mode"),
        (
            MODEL_EXCHANGE,
            [*INITIALISE, ("EnterContinuousTimeMode",)],
            ("NewDiscreteStates", None),
            "in Continuous",
        ),
    ],
)
def test_a_call_out_of_sequence(kettle, kind, before, call, reason):
    fmu = Direct(kettle, kind)
    for each in before:
        fmu.do(*each)
    assert refusal(fmu, *call).startswith(f"fmi2{call[0]} cannot be called {reason}")


def test_an_unknown_value_reference_or_one_of_another_type(kettle):
    fmu = Direct(kettle).start()
    for function in ("GetReal", "SetReal", "GetInteger", "SetBoolean", "GetString"):
        message = refusal(fmu, function, (ctypes.c_uint * 1)(2**32 - 1), 1, reals(0))
        assert message == f"fmi2{function}: no variable has the value reference 4294967295."
    assert "is that of lid, which is an Integer" in refusal_to_set(fmu, "lid", 1)


def test_null_pointers(kettle):
    fmu = Direct(kettle).start()
    for call in (
        ("GetReal", None, 1, reals(0)),
        ("SetReal", fmu.references("Q"), 1, None),
        ("GetFMUstate", None),
        ("SetFMUstate", None),
        ("SerializeFMUstate", fmu.save(), None, 1000),
        ("GetRealStatus", 2, None),
    ):
        assert "must not be a null pointer" in refusal(fmu, *call)
    assert fmu.call("GetReal", None, 0, None) == OK
    assert fmu.library.fmi2Reset(None) == ERROR
    assert not fmu.library.fmi2Instantiate(b"x", 1, fmu.description.guid.encode(), None, None, 0, 0)


@pytest.mark.parametrize("guid", [b"{another}", None])
def test_a_wrong_guid(kettle, guid):
    fmu = Direct(kettle, guid=guid)
    assert fmu.instance is None
    assert f"the GUID must be {fmu.description.guid}" in fmu.log[0]


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
def test_an_input_that_is_not_finite_changes_nothing(kettle, value):
    fmu = Direct(kettle).start()
    message = refusal(fmu, "SetReal", fmu.references("Q", "T_air"), 2, reals(100, value))
    assert message == f"T_air cannot be set to {value}: it must be a finite number."
    assert fmu.do(*STEP).get("Q", "T_air") == [0, 293.15]


@pytest.mark.parametrize("step", [0.0, -1.0, math.nan, math.inf])
def test_a_step_that_is_not_positive(kettle, step):
    assert "must be positive and finite" in refusal(Direct(kettle).start(), "DoStep", 0.0, step, 1)


def test_a_step_from_another_time_or_past_the_stop_or_of_endless_samples(kettle):
    fmu = Direct(kettle).start(stop=100.0)
    assert "must start where the FMU is, at 0 s" in refusal(fmu, "DoStep", 5.0, 1.0, 1)
    assert "must not pass the stop time, 100 s" in refusal(fmu, "DoStep", 0.0, 101.0, 1)
    fmu.do("DoStep", 0.0, 100.0, 1)
    assert "cannot be sampled every 60 s" in refusal(Direct(kettle).start(), "DoStep", 0.0, 1e300, 1)


def test_only_inputs_and_tunable_parameters_can_be_set_while_running(kettle):
    fmu = Direct(kettle).start(Q=100.0)
    assert "capacity is a fixed parameter" in refusal_to_set(fmu, "capacity", 2e4)
    assert "T is computed by the FMU" in refusal_to_set(fmu, "T", 300)
    assert fmu.set(loss=20.0).do("DoStep", 0.0, 1e4, 1).get("T") == pytest.approx([293.15 + 5])
    fmu.set(loss=900.0)
    assert "it must take over 20 s to cool" in refusal(fmu, "DoStep", 1e4, 1.0, 1)


def test_parameters_are_checked_as_initialisation_ends():
    with pytest.raises(Refused) as refused:
        Rig(Kettle, warmer=10)
    assert str(refused.value) == "warmer = 10 K is out of range: it must be from 0 K to 9 K."
    with pytest.raises(Refused) as refused:
        Rig(Kettle, capacity=100)
    assert str(refused.value) == "it must take over 20 s to cool (capacity = 100 J/K, loss = 10 W/K)."


def test_an_input_out_of_range_fails_the_step_unless_it_saturates(kettle):
    fmu = Direct(kettle).start().set(T_air=20.0, Q=1e9)
    assert (
        refusal(fmu, *STEP)
        == "At t = 0 s, T_air = -253.15 °C is out of range: it must be from -20 °C to 50 °C."
    )
    assert fmu.set(T_air=290.0).do(*STEP).get("E") == pytest.approx([3000])


def test_after_a_broken_rule_only_a_saved_state_or_a_reset_goes_on(kettle):
    fmu = Direct(kettle).start(Q=3000.0)
    saved = fmu.save()
    assert refusal(fmu, "DoStep", 0.0, 600.0, 1).startswith("At t = 600 s, the water boils (T = 155.3")
    assert "after a failed step" in refusal(fmu, "DoStep", 600.0, 1.0, 1)
    assert fmu.get("T")[0] > 373.15
    fmu.do("SetFMUstate", saved).do(*STEP)


def test_the_start_follows_what_is_set_until_initialisation_ends(kettle):
    fmu = Direct(kettle).do("EnterInitializationMode")
    assert fmu.get("T", "reading") == [293.15, 293.15]
    assert fmu.set(T_air=280.0).get("T", "reading") == [280, 280]
    fmu.set(warmer=2.0).do("ExitInitializationMode")
    assert fmu.get("T", "reading", "Q_loss") == [282, 282, 20]
    assert fmu.set(T_air=270.0).get("T", "Q_loss") == [282, 120]


def test_integers_booleans_and_enumerations_reach_the_equations():
    with Rig(Kettle, lid="off", warmer=1) as rig:
        assert rig["Q_loss"] == 20
        assert rig.step(60, Q=1000, is_on=False)["T"] < 294.15
        assert (rig["is_on"], rig["lid"], rig["readings"]) == (False, 2, 2)


def test_status_queries(kettle):
    fmu, time = Direct(kettle).start().do("DoStep", 0.0, 7.0, 1), reals(0)
    assert (fmu.call("GetRealStatus", 2, time), time[0]) == (OK, 7)
    assert fmu.call("GetStatus", 0, time) == DISCARD
