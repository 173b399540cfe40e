"""Build the FMUs: the same as `heatfmu build`, with the same arguments."""

import sys

from heatfmu.cli import main

if __name__ == "__main__":
    main(["build", *sys.argv[1:]])
