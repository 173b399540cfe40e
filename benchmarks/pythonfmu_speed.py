"""A pythonfmu FMU against the same equations under `solve_ivp` BDF restarted at each step.

Inputs change at each step. An error is the largest of any state, over its nominal, against the native FMU
at a tight tolerance. The baseline gets the loosest tolerance at which it is as accurate as the FMU.
"""

import sys
import time
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from support.catalogue import Variant

STEP, STEPS, REPEATS = 60.0, 30, 3


def by_fmu(variant: Variant, backend: str, tolerance: float | None = None) -> tuple[np.ndarray, float]:
    """The states after each step, and the CPU time."""
    inputs = variant.changing_inputs(STEPS)
    with variant.rig(backend=backend, tolerance=tolerance) as rig:
        references = [rig.variables[state.name].valueReference for state in variant.model.states]
        began = time.process_time()
        states = [rig.step(STEP, **each).fmu.getReal(references) for each in inputs]
        return np.array(states), time.process_time() - began


def by_restarted_bdf(variant: Variant, tolerance: float) -> tuple[np.ndarray, float]:
    model, inputs = variant.model, variant.changing_inputs(STEPS)
    bound, allowed = model.bind(model.parameters.defaults()), tolerance * model.state_nominals()
    x, memories = bound.start(model.inputs.defaults())

    def rates(t: float, x: np.ndarray, u: np.ndarray) -> np.ndarray:
        return bound.evaluate(x, memories, u)[0]

    states, began = [], time.process_time()
    for each in inputs:
        u = np.array([each.get(scalar.name, scalar.default) for scalar in model.inputs])
        x = solve_ivp(rates, (0, STEP), x, "BDF", args=(u,), rtol=1e-10, atol=allowed).y[:, -1]
        states.append(x)
    return np.array(states), time.process_time() - began


def compare(variant: Variant) -> str:
    exact, _ = by_fmu(variant, "native", 1e-9)

    def error(states: np.ndarray) -> float:
        return np.abs((states - exact) / variant.model.state_nominals()).max()

    ours = error(by_fmu(variant, "pythonfmu")[0])
    for tolerance in 10 ** np.arange(-4, -9, -0.5):
        theirs = error(by_restarted_bdf(variant, tolerance)[0])
        if theirs <= ours:
            break
    seconds = np.array(
        [(by_fmu(variant, "pythonfmu")[1], by_restarted_bdf(variant, tolerance)[1]) for _ in range(REPEATS)]
    )
    ratios, (fmu, baseline) = seconds[:, 1] / seconds[:, 0], 1e3 * np.median(seconds, axis=0) / STEPS
    return (
        f"| {variant} | {fmu:.0f} ms, {ours:.0e} | {baseline:.0f} ms, {theirs:.0e} "
        f"| {np.median(ratios):.1f} ({ratios.min():.1f} to {ratios.max():.1f}) |"
    )


if __name__ == "__main__":
    print("| FMU | pythonfmu: step, error | BDF: step, error | Times faster |\n|---|---|---|---|")
    with np.errstate(all="ignore"):
        for name in sys.argv[1:] or ("TubularHeater", "BuildingSlab"):
            print(compare(Variant(name)), flush=True)
