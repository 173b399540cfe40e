import runpy

from support import ROOT, shared


def test_the_predictive_example_beats_the_thermostat_on_a_kyiv_week():
    compare = runpy.run_path(ROOT / "examples/compare_controllers.py")["compare"]
    scores = compare(shared("weather/kyiv_tmyx.epw"))
    for name in ("fuel_kWh", "kelvin_hours_outside_band"):
        assert scores["predictive"][name] < scores["thermostat"][name]
    assert scores["proportional_integral"]["burner_starts"] < scores["thermostat"]["burner_starts"] / 10
