"""The faults of pythonfmu's binary, each in a process of its own, and what the FMU needs from its host."""

import os
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import fmpy
import pytest

from heatfmu.fmus import build
from heatfmu.fmus._export.native.compilers import fmi_headers
from support import ROOT, tool
from support.catalogue import VARIANTS
from support.process import run_script
from support.rig import Rig

PRELUDE = """
        import contextlib, gc, sys
        import fmpy
        from support.rig import Refused, Rig
"""


def test_instantiating_again_and_again_keeps_the_scripts_globals():
    script = """
        counts = []
        for _ in range(5):
            with Rig("Thermostat", backend="pythonfmu"):
                (entry,) = (module for name, module in sys.modules.items() if name.endswith("_entry"))
            gc.collect()
            counts.append((sys.getrefcount(vars(entry)), len(sys.path)))
        print(len(set(counts)))
    """
    assert run_script(PRELUDE + script) == "1\n"


def test_failures_neither_crash_nor_leak():
    script = """
        for _ in range(3):
            with Rig("PIController", backend="pythonfmu") as pi:
                for _ in range(10):
                    with contextlib.suppress(Refused):
                        pi.set(measured=float("nan"))
                    with contextlib.suppress(Refused):
                        pi._call(pi.fmu.deSerializeFMUstate, b"foreign")
                    gc.collect(1)
                print(len(pi.log), round(pi.step(900, measured=290.15)["output"], 6))
        gc.collect()
        print(sum(type(each).__name__ == "Slave" for each in gc.get_objects()))
    """
    assert run_script(PRELUDE + script).splitlines() == ["20 0.4"] * 3 + ["0"]


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
def test_the_binary_is_left_nothing_to_release_at_exit():
    # Its handle on the interpreter owns a thread, which shows whether the handle is gone.
    script = """
        import os, time, scipy.integrate
        from heatfmu.fmus import build
        build("Thermostat", backend="pythonfmu")
        before = len(os.listdir("/proc/self/task"))
        with Rig("Thermostat", backend="pythonfmu"):
            time.sleep(0.1)
            print(len(os.listdir("/proc/self/task")) - before)
    """
    assert run_script(PRELUDE + script) == "0\n"


def test_two_builds_of_one_component_each_run_their_own_code():
    script = """
        quantities = "temperature", "fraction"
        rigs = [Rig("PIController", backend="pythonfmu", options={"quantity": q}) for q in quantities]
        for rig in rigs:
            rig.set(measured=rig["setpoint"] - 0.1)
            print(round(rig["output"], 6))
            rig.close()
        print(sum(name.endswith("_entry") for name in sys.modules))
    """
    assert run_script(PRELUDE + script).split() == ["0.02", "0.5", "2"]


def test_a_failed_step_raises_in_the_host_and_says_why():
    script = """
        from fmpy.fmi1 import FMICallException
        try:
            fmpy.simulate_fmu(
                sys.argv[1], start_values={"T_measured": 50}, debug_logging=True,
                logger=lambda *arguments: print(arguments[-1].decode().splitlines()[-1]),
            )
        except FMICallException as error:
            print(error.function, error.status > fmpy.fmi2.fmi2Discard)
    """
    assert run_script(PRELUDE + script, build("Thermostat", backend="pythonfmu")).splitlines() == [
        "At t = 0 s, T_measured = -223.15 °C is out of range: it must be from -173.15 °C to 1726.85 °C.",
        "fmi2DoStep True",
    ]


def test_the_master_runs_it_where_the_temporary_folder_is_not_ascii(tmp_path):
    script = """
        import tempfile
        from heatfmu.scenarios import run
        tempfile.tempdir = sys.argv[1]
        result = run("column-fire", sys.argv[1] + "/out", backend="pythonfmu", days=0.0002, report=False)
        print(result.summary["complete"])
    """
    (tmp_path / "тепло").mkdir()
    assert run_script(PRELUDE + script, tmp_path / "тепло") == "True\n"


def test_every_fmu_needs_only_numpy_and_scipy():
    script = """
        import importlib.metadata, shutil, sys
        import fmpy, fmpy.fmi2

        hosted = []
        for path in sys.argv[1:]:
            folder = fmpy.extract(path)
            hosted.append((folder, fmpy.read_model_description(folder, validate=False)))
        forbidden = {"heatfmu", *importlib.metadata.packages_distributions()} - {"numpy", "scipy", "fmpy"}
        sys.modules.update(dict.fromkeys(forbidden - set(sys.stdlib_module_names)))

        for folder, description in hosted:
            fmu = fmpy.instantiate_fmu(folder, description, debug_logging=True)
            fmu.enterInitializationMode()
            fmu.exitInitializationMode()
            fmu.doStep(0, 1e-6)
            fmu.freeInstance()
            shutil.rmtree(folder)
            print(description.modelName)
    """
    paths = [build(each.name, backend="pythonfmu", options=each.options) for each in VARIANTS]
    assert run_script(script, *paths).split() == [each.name for each in VARIANTS]


def test_an_edit_to_the_bundled_source_takes_effect(tmp_path):
    folder = tmp_path / "with a space"
    with zipfile.ZipFile(build("PIController", backend="pythonfmu")) as archive:
        archive.extractall(folder)
    (source,) = folder.glob("resources/heatfmu_*/physics/_control.py")
    source.write_text(
        source.read_text("utf-8").replace("(output - integral) /", "2 * (output - integral) /"), "utf-8"
    )
    (folder / "resources" / "sparsity.json").unlink()
    script = """
        result = fmpy.simulate_fmu(sys.argv[1], stop_time=900, start_values={"measured": 290.15})
        print(round(result["output"][-1], 6))
    """
    assert run_script(PRELUDE + script, folder) == "0.6\n"


def test_an_edit_that_changes_the_variables_is_refused(tmp_path):
    fmpy.extract(str(build("PIController", backend="pythonfmu")), tmp_path)
    (source,) = tmp_path.glob("resources/heatfmu_*/fmus/pi_controller.py")
    source.write_bytes(source.read_bytes().replace(b"output_start", b"first_output"))
    script = """
        with contextlib.suppress(Exception):
            fmpy.simulate_fmu(sys.argv[1], debug_logging=True, logger=lambda *logged: print(logged[-1]))
    """
    assert "Build the FMU again" in run_script(PRELUDE + script, tmp_path)


def test_a_c_host_runs_it_once_libpython_is_preloaded(tmp_path):
    libpython = Path(*sysconfig.get_config_vars("LIBDIR", "INSTSONAME"))
    if sys.platform != "linux" or not sysconfig.get_config_var("Py_ENABLE_SHARED"):
        pytest.skip("needs Linux, and a Python with a shared library")
    host, source = tmp_path / "host", ROOT / "tests" / "support" / "python_host.c"
    subprocess.run([tool("cc"), source, f"-I{fmi_headers()}", "-o", host, "-ldl"], check=True)
    folder = Path(fmpy.extract(str(build("LayeredCylinder", backend="pythonfmu")), tmp_path / "fmu"))
    with Rig("LayeredCylinder", backend="pythonfmu") as column:
        expected, reference = column.step(60)["T_layer_3"], column.variables["T_layer_3"].valueReference
    command = [
        host,
        folder / "binaries/linux64/LayeredCylinder.so",
        (folder / "resources").as_uri(),
        str(reference),
    ]
    helped = {"LD_PRELOAD": str(libpython), "PYTHONPATH": sysconfig.get_path("platlib")}
    done = subprocess.run(command, env=os.environ | helped, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    assert float(done.stdout) == pytest.approx(expected)
