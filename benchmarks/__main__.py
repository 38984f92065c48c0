"""python -m benchmarks [NAME ...] [--data FOLDER] [--quick] [--limit S]"""

import argparse
import os
import platform
from importlib import import_module
from pathlib import Path

from benchmarks.harness import Options

NAMES = sorted(path.stem.removeprefix("compare_") for path in Path(__file__).parent.glob("compare_*.py"))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Run exactbeads beside its peers.")
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(NAMES)} (default: all)")
    parser.add_argument("--data", type=Path, help="a folder of real routes")
    parser.add_argument("--quick", action="store_true", help="small sizes only")
    parser.add_argument("--limit", type=float, default=10, help="seconds for one run of a peer")
    given = parser.parse_args()
    if unknown := set(given.names) - set(NAMES):
        parser.error(f"no such comparison: {', '.join(sorted(unknown))}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in given.names or NAMES:
        import_module(f"benchmarks.compare_{name}").run(Options(given.data, given.quick, given.limit))


if __name__ == "__main__":
    main()
