"""Draws docs/images/building-slab.png: the default slab, steady, with a gas that cools along the run."""

from pathlib import Path

import fmpy
import matplotlib.pyplot as plt
import numpy as np

from heatfmu.fmus import build
from heatfmu.physics import slab

GEOMETRY = {"pitch": 1.0, "channel_diameter": 0.1, "depth_top": 0.15, "depth_bottom": 0.2}
gas = {f"T_channel_{i + 1}": 293.15 + 130 * 0.82**i for i in range(6)}
last = fmpy.simulate_fmu(
    str(build("BuildingSlab")), stop_time=3e6, output_interval=1e6, start_values=GEOMETRY | gas
)[-1]

figure, (cut, top) = plt.subplots(2, 1, figsize=(7, 5.6), layout="constrained")
points = slab.section_points(**GEOMETRY)
field = [last[f"T_field_{k + 1}"] - 273.15 for k in range(len(points[0]))]
x, y = np.meshgrid(np.linspace(-0.5, 0.5, 300), np.linspace(-0.2, 0.15, 120))
filled = cut.contourf(x, y, slab.section_field(points, field, x, y), 14, cmap="YlOrRd")
cut.add_patch(plt.Circle((0, 0), 0.05, facecolor="white", edgecolor="black"))
cut.set(aspect="equal", title="First cross-section", ylabel="Height, m")
figure.colorbar(filled, label="°C")

across = slab.surface_points(**GEOMETRY)
for i in range(1, 7):
    T = [last[f"T_surface_{i}_{j + 1}"] - 273.15 for j in range(len(across))]
    top.plot(np.r_[-across[::-1], across], T[::-1] + T, ".-", label=f"Section {i}")
top.set(title="Floor surface", xlabel="Across the pitch, m", ylabel="°C", xlim=(-0.5, 0.5))
top.legend(ncols=2, fontsize="small")
top.grid(alpha=0.3)
figure.savefig(Path(__file__).resolve().parents[1] / "images" / "building-slab.png", dpi=100)
