"""HeatStore: how the heat moves along the air's path, day after day."""

from collections.abc import Iterator

import numpy as np

from ..chart import Chart, Picture, axes, heat_map
from .subject import Subject, celsius

_PARTS = {"Basin": "T_basin", "Soil": "T_soil", "Gravel": "T_gravel", "Wall": "T_wall"}


def pictures(store: Subject) -> Iterator[Picture]:
    histories = [store.coarse_history(name) for name in _PARTS.values()]
    # Each part gets a band of the same height, whatever its number of cells.
    edges = [index + np.arange(T.shape[1]) / T.shape[1] for index, (_, T) in enumerate(histories)]
    field = heat_map(
        histories[0][0], np.hstack([*edges, len(edges)]), celsius(np.hstack([T for _, T in histories]).T)
    )
    bands = {"tickvals": np.arange(len(_PARTS)) + 0.5, "ticktext": list(_PARTS), "range": [len(_PARTS), 0]}
    rule = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "line": {"color": "#fff", "width": 2}}
    rules = [rule | {"y0": y, "y1": y} for y in range(1, len(_PARTS))]
    yield Picture(
        "Temperature along the air's path",
        "The air passes the parts from top to bottom, both to charge the store and to discharge it.",
        [Chart([field], axes("", "", yaxis=bands, shapes=rules, hovermode="closest"), 320, timed=True)],
    )
