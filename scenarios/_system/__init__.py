"""From a scenario file to a checked system: its members, signals, connections and faults."""
