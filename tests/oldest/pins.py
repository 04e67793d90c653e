"""Prints pip constraints that hold each dependency to the oldest version that pyproject.toml allows."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
for dependency in project["dependencies"]:
    name, version = re.match(r"([\w-]+)(?:\[.*\])?>=([\w.]+)", dependency).groups()
    print(f"{name}=={version}")
