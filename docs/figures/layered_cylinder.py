"""Draws docs/images/layered-cylinder.png."""

import tempfile
from pathlib import Path

import matplotlib.pyplot as plt

from heatfmu.scenarios import run

LINES = {
    "schedule.fire": "Fire, ISO 834",
    "column.T_layer_4": "Steel surface",
    "column.T_layer_2": "30 mm deep",
    "column.T_layer_1": "65 mm deep",
    "column.T_centre": "Centre",
}

with tempfile.TemporaryDirectory() as folder:
    table = run("column-fire", Path(folder) / "out", report=False).table().reset_index()
figure, axes = plt.subplots(figsize=(7.5, 3.6), layout="constrained")
for name, label in LINES.items():
    axes.plot(table["time"] / 60, table[name] - 273.15, label=label)
axes.set(xlabel="Time, min", ylabel="°C", xlim=(0, 120), ylim=(0, 1100))
axes.set_title("A 273 × 6.5 mm steel tube filled with concrete")
axes.grid(alpha=0.3)
figure.legend(loc="outside right")
figure.savefig(Path(__file__).resolve().parents[1] / "images" / "layered-cylinder.png", dpi=110)
