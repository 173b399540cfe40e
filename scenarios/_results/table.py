"""Streams a run's rows to `results.csv`."""

from collections.abc import Mapping
from typing import BinaryIO

import numpy as np
import orjson

from ..._files.atomic import csv_text


class TableWriter:
    def __init__(self, file: BinaryIO, columns: Mapping[str, int], every: int) -> None:
        """Writes the rows of every `every`-th step."""
        self._file, self._every = file, every
        self._columns = np.array(list(columns.values()), dtype=np.intp)
        file.write((",".join(map(csv_text, ["time", *columns])) + "\n").encode())

    def write(self, steps: np.ndarray, times: np.ndarray, rows: np.ndarray) -> None:
        if self._every > 1:
            due = steps % self._every == 0
            times, rows = times[due], rows[due]
        if not len(rows):
            return
        table = np.empty((len(rows), 1 + len(self._columns)))
        table[:, 0], table[:, 1:] = times, rows[:, self._columns]
        # orjson writes the shortest digits that read back exactly, many times faster than a CSV writer.
        text = orjson.dumps(table, option=orjson.OPT_SERIALIZE_NUMPY).replace(b"],[", b"\n")
        if np.isnan(table).any():
            text = text.replace(b"null", b"")  # a gap in a measurement
        self._file.write(memoryview(text)[2:-2])
        self._file.write(b"\n")
