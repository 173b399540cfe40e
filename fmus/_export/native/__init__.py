"""The native back end: a traced model, as C, compiled with the runtime in `runtime/`."""
