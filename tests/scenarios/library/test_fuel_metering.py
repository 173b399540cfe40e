import pytest

from heatfmu.scenarios import run


def test_array_rides_out_the_faults_that_it_reports(tmp_path):
    result = run("fuel-metering", tmp_path, report=False)
    assert abs(result.kpi["volume_error"]) < 0.01
    assert abs(result.kpi["array_error"]) < 0.02
    assert result.kpi["two_point_error"] < -0.3
    assert result.summary["energy_balance_error"] == pytest.approx(0, abs=1e-3)

    rejected = result.table()["flowmeter.rejected_sensor"]
    assert rejected[rejected.diff() != 0].tolist() == [0, 3, 0, 9]
