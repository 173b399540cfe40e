"""Finds a C compiler, and compiles a model with the shared runtime."""

import functools
import importlib.util
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...._files.errors import InputError, RunError
from .. import cache

RUNTIME = Path(__file__).parent / "runtime"
PLATFORMS = ("host", "all")
SUFFIXES = {"linux64": ".so", "win64": ".dll", "darwin64": ".dylib"}
# No fused multiply-add, so that every processor rounds alike.
_ARITHMETIC = ("-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math")
_FLAGS = ("-std=c99", "-fPIC", "-fvisibility=hidden", "-g0", *_ARITHMETIC)
# The generated code is already simplified: more than this makes it no faster, and takes twice as long.
_MODEL_FLAGS = ("-O1",)
_VECTORISING = ("-ftree-vectorize", "-fno-tree-slp-vectorize")
_CROSS_TARGETS = (
    ("linux64", "x86_64-linux-gnu.2.17"),
    ("win64", "x86_64-windows-gnu"),
    ("darwin64", "x86_64-macos.11.0"),
    ("darwin64", "aarch64-macos.11.0"),
)


@dataclass(frozen=True)
class Compiler:
    command: tuple[str, ...]
    """With its target."""
    folder: str
    """FMI's name for the platform."""

    @property
    def fingerprint(self) -> str:
        """Changes when the compiler is replaced. Asking for its version would cost a process."""
        program = Path(self.command[0]).stat()
        return f"{self.command} {program.st_size} {program.st_mtime_ns} {platform.machine()}"

    def compile(self, model: Path, name: str) -> bytes:
        """The shared library of a `model.c`."""
        library = name + SUFFIXES[self.folder]
        linking = {"darwin64": [f"-Wl,-install_name,@rpath/{library}"], "win64": ["-static-libgcc"]}
        arguments = [*_MODEL_FLAGS, str(model), str(self._runtime_object()), "-shared", "-s", "-o", library]
        arguments += [*linking.get(self.folder, []), "-lm"]
        with tempfile.TemporaryDirectory() as folder:
            try:
                self._run([*arguments, *_VECTORISING], Path(folder))
            except RunError:  # GCC 12's vectoriser crashes on some nested choices
                self._run(arguments, Path(folder))
            return (Path(folder) / library).read_bytes()

    def _runtime_object(self) -> Path:
        key = cache.digest(
            self.fingerprint, Path(__file__), *sorted(RUNTIME.iterdir()), fmi_headers() / "fmi2Functions.h"
        )
        return cache.fetch(
            cache.path("runtime.o", key),
            lambda target: self._run(
                ["-O3", "-c", str(RUNTIME / "runtime.c"), "-o", target.name], target.parent
            ),
        )

    def _run(self, arguments: Sequence[str], folder: Path) -> None:
        command = [*self.command, *_FLAGS, f"-I{RUNTIME}", f"-I{fmi_headers()}", *arguments]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        if done.returncode:
            raise RunError(
                f"the C compiler {self.command[0]} failed. Name another in the environment variable CC, or "
                f"use the pythonfmu back end. It said:\n{done.stderr.strip()[-2000:]}"
            )


def _package_folder(name: str) -> Path | None:
    spec = importlib.util.find_spec(name)
    return Path(spec.origin).parent if spec and spec.origin else None


@functools.cache
def fmi_headers() -> Path:
    """The standard's headers, which FMPy ships."""
    folder = _package_folder("fmpy")
    assert folder
    return folder / "c-code"


def _zig() -> str | None:
    folder = _package_folder("ziglang")
    return shutil.which("zig", path=folder) if folder else None


def host_compiler() -> Compiler | None:
    """The one in CC, else the system's, else Zig."""
    folder = {"win32": "win64", "darwin": "darwin64"}.get(sys.platform, "linux64")
    if named := os.environ.get("CC"):
        program, *flags = [named] if shutil.which(named) else shlex.split(named) or [named]
        if found := shutil.which(program):
            return Compiler((str(Path(found).absolute()), *flags), folder)
    for name in ("cc", "gcc", "clang"):
        if (found := shutil.which(name)) and not _is_apple_placeholder(found):
            return Compiler((str(Path(found).absolute()),), folder)
    zig = _zig()
    # Left to itself, Zig would use every instruction of this very processor.
    return Compiler((zig, "cc", "-mcpu=baseline"), folder) if zig else None


def _is_apple_placeholder(program: str) -> bool:
    """Without the developer tools, macOS has a `cc` that only offers to install them."""
    if sys.platform != "darwin" or not program.startswith("/usr/bin/"):
        return False
    return subprocess.run(["/usr/bin/xcode-select", "-p"], capture_output=True).returncode != 0


def compilers(platforms: str) -> list[Compiler]:
    remedy = "Install Zig with: pip install ziglang"
    if platforms == "host":
        if compiler := host_compiler():
            return [compiler]
        raise InputError(f"the native back end needs a C compiler, and there is none. {remedy}")
    if zig := _zig():
        return [Compiler((zig, "cc", "-target", target), folder) for folder, target in _CROSS_TARGETS]
    raise InputError(f"building for all platforms needs the Zig compiler. {remedy}")
