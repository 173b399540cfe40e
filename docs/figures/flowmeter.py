"""Draws docs/images/flowmeter-*.png. It uses the tests' finite-volume solution and their rig."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from heatfmu.physics.flowmeter import Meter, axial_rise
from heatfmu.physics.liquid_fuels import BIODIESEL, PRESETS

DOCS = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(DOCS.parent / "tests"))
from support.flowmeter import L_H, rms_errors  # noqa: E402
from support.tube_wake import rise_on_axis  # noqa: E402

FLOWS = [1, 2, 5, 10, 20, 35, 50]


def field():
    figure, (rise, difference) = plt.subplots(1, 2, figsize=(9, 3.4), layout="constrained")
    meter, x = Meter(BIODIESEL), np.geomspace(0.003, 0.1, 40)
    for flow in (1, 3, 10, 50):
        model, solved = axial_rise(meter, x, flow * L_H, 313.15), rise_on_axis(meter, x, flow * L_H)
        (line,) = rise.loglog(1e3 * x, model, label=f"{flow} L/h")
        rise.plot(1e3 * x[::3], solved[::3], "o", color=line.get_color(), markersize=3)
        difference.semilogx(1e3 * x, 100 * (model / solved - 1))
    rise.set(ylabel="Rise on the axis, K", title="Biodiesel: model (lines), finite volumes (dots)")
    rise.set_yticks([0.2, 0.5, 1, 2, 5], ["0.2", "0.5", "1", "2", "5"])
    difference.set(ylabel="%", title="Difference")
    for axes in figure.axes:
        axes.set_xlabel("Distance behind the heater, mm")
        axes.minorticks_off()
        axes.set_xticks([3, 10, 30, 100], ["3", "10", "30", "100"])
        axes.grid(alpha=0.3)
    figure.legend(loc="outside right")
    figure.savefig(DOCS / "images" / "flowmeter-field.png", dpi=110)


def errors():
    figure, panels = plt.subplots(1, 3, figsize=(9, 3.4), sharey=True, layout="constrained")
    for axes, fuel in zip(panels, PRESETS, strict=True):
        array, two_point = 100 * rms_errors(FLOWS, range(200), settle=20, fuel=fuel)
        single = 100 * rms_errors(FLOWS, range(200), settle=0, fuel=fuel)[0]
        print(fuel, array.round(2), two_point.round(2), single.round(2))
        axes.semilogx(FLOWS, two_point, "s-", color="C1", label="Two temperatures")
        axes.semilogx(FLOWS, array, "o-", color="C0", label="Array")
        axes.semilogx(FLOWS, single, "o:", color="C0", fillstyle="none", label="Array, one undamped reading")
        axes.set(title=fuel.capitalize(), xlabel="Flow, L/h", ylim=(0, 2.5))
        axes.set_xticks([1, 2, 5, 10, 20, 50], ["1", "2", "5", "10", "20", "50"])
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("RMS error, % of reading")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    figure.savefig(DOCS / "images" / "flowmeter-errors.png", dpi=110)


if __name__ == "__main__":
    field()
    errors()
