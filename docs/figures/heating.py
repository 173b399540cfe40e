"""Draws docs/images/tubular-heater.png and docs/images/recirculation.png."""

import tempfile
from pathlib import Path

import fmpy
import matplotlib.pyplot as plt
import numpy as np

from heatfmu.fmus import build
from heatfmu.scenarios import run

IMAGES = Path(__file__).resolve().parents[1] / "images"


def profile():
    fmu = str(build("TubularHeater", options={"cells": 32}))
    last = fmpy.simulate_fmu(fmu, stop_time=7200, output_interval=600, start_values={"length": 45})[-1]
    z, gas, wall = (
        np.array([last[f"{name}_{i + 1}"] for i in range(32)]) for name in ("z", "T_gas", "T_wall")
    )
    figure, (whole, end) = plt.subplots(1, 2, figsize=(9, 3.4), layout="constrained")
    for axes in (whole, end):
        axes.plot(z, gas - 273.15, ".-", color="C3", label="Gas")
        axes.plot(z, wall - 273.15, ".-", color="black", label="Wall")
        axes.axhline(last["T_dew"] - 273.15, linestyle="--", label="Dew point")
        axes.axvspan(last["z_condensation_wall"], 45, alpha=0.12, label="Wall below it")
        axes.axvspan(last["z_condensation_bulk"], 45, alpha=0.25, label="Gas below it")
        axes.set(xlabel="Distance from the burner, m", ylabel="°C")
    whole.set(xlim=(0, 45), title="30 kW in 45 m of tube")
    end.set(xlim=(16, 45), ylim=(30, 130), title="The cold end")
    whole.legend()
    figure.savefig(IMAGES / "tubular-heater.png", dpi=100)


def recirculation():
    rows = []
    for opening in (0, 0.03, 0.07, 0.12, 0.2, 0.35, 0.5, 1):
        with tempfile.TemporaryDirectory() as folder:
            result = run("air-water", folder, set={"gas.damper_recirculation": opening}, report=False)
            flows = result.table().mean()
        share = flows["gas.m_flow_gas_recirculation"] / flows["gas.m_flow_gas_fan"]
        rows.append((100 * share, result.kpi["T_floor_peak"] - 273.15, 100 * result.kpi["efficiency"]))
    share, peak, efficiency = np.transpose(rows)
    print(np.round(rows, 1))
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.2), layout="constrained")
    left.plot(share, peak, "o-", color="C3")
    left.set(ylabel="°C", title="Hottest point of the floor")
    right.plot(share, efficiency, "o-")
    right.set(ylabel="% of the lower heating value", ylim=(90, 111), title="Efficiency")
    for axes in (left, right):
        axes.set_xlabel("Recirculated share of the fan's flow, %")
        axes.grid(alpha=0.3)
    figure.savefig(IMAGES / "recirculation.png", dpi=100)


profile()
recirculation()
