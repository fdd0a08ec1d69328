"""Prints pip constraints that hold each dependency to the oldest series that setup.cfg allows."""

import re
from pathlib import Path

for name, version in dict(
    re.findall(r"([\w-]+)(?:\[\w+\])?>=([\d.]+)", Path("setup.cfg").read_text())[::-1]
).items():
    if name != "python_requires":
        print(f"{name}=={version}{'.0' * (2 - version.count('.'))}.*")
