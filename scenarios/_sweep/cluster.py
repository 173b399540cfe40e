"""Hands cases to Dask workers: processes of this machine, or those of a scheduler."""

import contextlib
import logging
import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ..._files.errors import InputError, RunError
from .parcel import Outcome, Parcel, run_case

_CONNECT_SECONDS = 10
# Without a dashboard, nobody reads what Dask samples many times a second on the cores that the cases need.
_UNWATCHED = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "500 ms",
    "distributed.admin.system-monitor.interval": "5 s",
}


def outcomes(
    parcel: Parcel,
    cases: Mapping[int, Mapping[str, Any]],
    scheduler: str | None,
    workers: int | None,
    waiting: Callable[[], None],
) -> Iterator[tuple[int, Outcome]]:
    """Each case's number and outcome, as they finish."""
    try:
        import distributed
    except ModuleNotFoundError:
        raise InputError('a sweep needs Dask. Install it with: pip install "dask[distributed]"') from None

    with _client(distributed, scheduler, min(workers or os.cpu_count() or 1, len(cases))) as client:
        if not client.nthreads():
            waiting()
        # The scheduler keeps a task's definition, so it can give the parcel again if a worker dies.
        shared = client.submit(_unwrap, _Opaque(parcel), pure=False)
        futures = {
            client.submit(_run_opaque, shared, _Opaque(case), pure=False): n for n, case in cases.items()
        }
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                yield futures[future], future.result()
            except distributed.KilledWorker:
                yield futures[future], Outcome(failure="every worker that ran this case died.")
            except distributed.CancelledError:
                raise RunError("the scheduler was lost. Give the same command again to resume.") from None
            except Exception as error:  # whatever a worker lacks or breaks on costs only this row
                yield futures[future], Outcome(failure=f"{type(error).__name__}: {error}")


class _Opaque:
    """Keeps Dask from searching users' values for its own keys and tasks."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _unwrap(wrapped: _Opaque) -> Any:
    return wrapped.content


def _run_opaque(parcel: Parcel, case: _Opaque) -> Outcome:
    return run_case(parcel, case.content)


@contextlib.contextmanager
def _client(distributed: Any, scheduler: str | None, workers: int) -> Iterator[Any]:
    import dask.config

    with dask.config.set({} if scheduler else _UNWATCHED), contextlib.ExitStack() as stack:
        address = scheduler or stack.enter_context(
            distributed.LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
                silence_logs=logging.CRITICAL,
            )
        )
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError):
            hint = "Start one with `dask scheduler`, and give the address that it prints."
            raise InputError(f"--scheduler: no scheduler answers at {scheduler}. {hint}") from None
        yield stack.enter_context(client)
