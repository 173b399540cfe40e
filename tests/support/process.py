"""Runs a script in a process of its own, for whatever could crash the tests' own."""

import os
import subprocess
import sys
import textwrap

from support import ROOT


def run_script(script, *arguments):
    """What the script prints. It must end cleanly, with nothing on the standard error."""
    result = subprocess.run(
        [sys.executable, "-X", "faulthandler", "-c", textwrap.dedent(script), *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        timeout=600,
        # The debug allocator makes the use of a freed object a certain crash, not an occasional one.
        env=os.environ | {"PYTHONPATH": str(ROOT / "tests"), "PYTHONMALLOC": "debug", "PYTHONUTF8": "1"},
    )
    assert (result.returncode, result.stderr) == (0, ""), result.stdout + result.stderr
    return result.stdout
