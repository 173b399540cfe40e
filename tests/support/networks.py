"""Network files for the tests."""

import json


def write_network(path, branches, nodes=None):
    """`branches` maps a name to (from, to, keys). The nodes are those named, unless given."""
    if nodes is None:
        nodes = {node: {} for *ends, _ in branches.values() for node in ends if node != "outside"}
    lines = ["format_version = 1"]
    tables = {("nodes", name): keys for name, keys in nodes.items()}
    tables |= {("branches", name): {"from": a, "to": b, **keys} for name, (a, b, keys) in branches.items()}
    for (table, name), keys in tables.items():
        lines += [
            f"[{table}.{json.dumps(name)}]",
            *(f"{key} = {json.dumps(value)}" for key, value in keys.items()),
        ]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path
