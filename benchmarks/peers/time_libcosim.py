"""`time_libcosim.py FILE.ssp STEPS ROWS COMPONENT VARIABLE` runs ROWS times STEPS steps of a package.

It prints their CPU time, of all threads, and the variable after every STEPS steps.
"""

import json
import sys
import time

from libcosimpy.CosimExecution import CosimExecution
from libcosimpy.CosimLogging import CosimLogLevel, log_output_level
from libcosimpy.CosimObserver import CosimObserver

package, steps, rows, component, variable = sys.argv[1:]
log_output_level(CosimLogLevel.ERROR)
execution, observer = CosimExecution.from_ssp_file(package), CosimObserver.create_last_value()
execution.add_observer(observer)
slave = execution.slave_index_from_instance_name(component)
wanted = [each.reference for each in execution.slave_variables(slave) if each.name.decode() == variable]
values, times = [], []
for _ in range(int(rows)):
    assert execution.step(int(steps))
    values += observer.last_real_values(slave, wanted)
    times.append(time.process_time())
# The first row holds the initialisation, so it counts as one of the others.
print(json.dumps([(times[-1] - times[0]) * len(times) / (len(times) - 1), values]))
