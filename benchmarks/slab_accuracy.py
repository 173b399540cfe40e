"""BuildingSlab against scikit-fem on 100 random slabs, after a step of 134 K in the channel."""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from support.rig import Rig
from support.slab_oracle import Oracle, random_slab

TIMES = {"1 min": 60, "10 min": 600, "1 h": 3600, "4 h": 14400, "1 day": 86400, "Steady": 1e10}
START = 289.15


def errors(seed: int) -> list[tuple[float, float, float]]:
    """At each time: the faces' flows over their steady values, %; the channel's flow, %; the surface, K."""
    case = random_slab(seed)
    oracle = Oracle(case)
    steady, rows = oracle.outputs(oracle.steady()), []
    with Rig("BuildingSlab", length=1, T_start=START, **case) as slab:
        for time in TIMES.values():
            true = oracle.outputs(oracle.after(time, START))
            slab.step(time - slab.time)
            faces = max(abs((slab[name] - true[name]) / steady[name]) for name in ("Q_top", "Q_bottom"))
            channel = abs(slab["Q_channel"].sum() / true["Q_channel"] - 1)
            surface = max(abs(slab[name] - true[name]) for name in ("T_surface_max", "T_surface_min"))
            rows.append((100 * faces, 100 * channel, surface))
    return rows


if __name__ == "__main__":
    found = np.array([errors(seed) for seed in range(200, 300)])
    print("| After | `Q_top`, `Q_bottom`, % | `Q_channel`, % | Surface, K | Within 1 % and 0.5 K |")
    print("|---|---|---|---|---|")
    for label, rows in zip(TIMES, found.transpose(1, 0, 2), strict=True):
        cells = [f"{np.percentile(column, 90):.2f} ({column.max():.2f})" for column in rows.T]
        print(f"| {label} | {' | '.join(cells)} | {(rows <= (1, 1, 0.5)).all(axis=1).sum()} |")
