"""Runs an SSP package under libcosim, which aborts its process on what it dislikes.

`python cosim.py FILE.ssp STEPS ROWS component.variable...` prints the variables after every STEPS steps.
"""

import json
import subprocess
import sys

import numpy as np


def libcosim(package, steps, rows, names):
    """Each variable's value after every `steps` of the step that the package asks for."""
    command = [sys.executable, __file__, *map(str, (package, steps, rows)), *names]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout + done.stderr
    return dict(zip(names, np.array(json.loads(done.stdout)).T, strict=True))


def _main(package, steps, rows, *names):
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimLogging import CosimLogLevel, log_output_level
    from libcosimpy.CosimObserver import CosimObserver

    log_output_level(CosimLogLevel.WARNING)
    execution, observer = CosimExecution.from_ssp_file(package), CosimObserver.create_last_value()
    execution.add_observer(observer)
    wanted = []
    for component, _, variable in (name.partition(".") for name in names):
        slave = execution.slave_index_from_instance_name(component)
        references = {each.name.decode(): each.reference for each in execution.slave_variables(slave)}
        wanted.append((slave, [references[variable]]))
    table = []
    for _ in range(int(rows)):
        assert execution.step(int(steps))
        table.append([observer.last_real_values(*each)[0] for each in wanted])
    print(json.dumps(table))


if __name__ == "__main__":
    _main(*sys.argv[1:])
