import numpy as np
import pytest

from heatfmu.scenarios import run
from support.scenarios import RADIATOR, write

STEP = 10


def sent_and_received(tmp_path, fault):
    """The room's temperature at the start of each step, and what the controller got for it."""
    text = f'{RADIATOR}\n[[faults]]\nat = "valve.measured"\nstart = "10 min"\nend = "110 min"\n{fault}'
    table = run(write(tmp_path, text), tmp_path, step=STEP, report=False).table()
    sent, received = table["room.T_air"].to_numpy()[:-1], table["valve.measured"].to_numpy()[1:]
    during = slice(600 // STEP, 6600 // STEP)
    np.testing.assert_array_equal(np.delete(sent, during), np.delete(received, during))
    return sent, received, during


@pytest.mark.parametrize(
    ("fault", "expected"),
    [
        ('kind = "bias"\nsize = "2 °C"', lambda sent, k: sent[k] + 2),
        ('kind = "drift"\nsize = "3 K"\nper = "1 h"', lambda sent, k: sent[k] + 3 * (k * STEP - 600) / 3600),
        ('kind = "quantisation"\nsize = "0.5 K"', lambda sent, k: np.round(2 * sent[k]) / 2),
        ('kind = "delay"\nsize = "5 min"', lambda sent, k: sent[k - 30]),
        ('kind = "stuck"', lambda sent, k: sent[k[0]]),
        ('kind = "stuck"\nsize = "5 °C"', lambda sent, k: 278.15),
        ('kind = "dropout"', lambda sent, k: sent[k[0]]),
    ],
)
def test_a_fault_acts_as_defined_and_only_while_it_lasts(tmp_path, fault, expected):
    sent, received, during = sent_and_received(tmp_path, fault)
    np.testing.assert_allclose(received[during], expected(sent, np.arange(len(sent))[during]), rtol=1e-14)


def test_noise_has_the_stated_deviation(tmp_path):
    sent, received, during = sent_and_received(tmp_path, 'kind = "noise"\nsize = "0.2 K"')
    noise = (received - sent)[during]
    assert noise.std() == pytest.approx(0.2, rel=0.1)
    assert abs(noise.mean()) < 4 * 0.2 / np.sqrt(len(noise))


def test_a_lost_value_is_replaced_by_the_last_that_arrived(tmp_path):
    sent, received, during = sent_and_received(tmp_path, 'kind = "drop-out"\nsize = "30 %"')
    lost = np.flatnonzero(received != sent)
    assert len(lost) / (during.stop - during.start) == pytest.approx(0.3, abs=0.06)
    np.testing.assert_array_equal(received[lost], received[lost - 1])


@pytest.mark.parametrize("kind", ["flame_failure", "blocked_flue"])
def test_a_heaters_own_fault_puts_the_burner_out(tmp_path, kind):
    fault = f'[[faults]]\nkind = "{kind}"\nat = "heater"\nstart = "2 h"\n[control]'
    table = run(write(tmp_path, "greenhouse", ("[control]", fault)), tmp_path, days=0.2, report=False).table()
    assert table["heater.Q_fuel"].loc[:7200].max() > 5e4
    assert table["heater.Q_fuel"].loc[7500:].max() < 1
    assert table["heater.firing_rate"].iloc[-1] == 1
    assert "The burner ‘heater’ locked out after 12" in (tmp_path / "summary.json").read_text("utf-8")
