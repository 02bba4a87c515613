import os
import re
import subprocess
import sys
from pathlib import Path

from tests.helpers import ROOT

MISTAKES = {
    "wrong_name.py": 'import admconv\nadmconv.read("a.csv", depth_units="furlongs")\n',
    "wrong_value.py": 'import admconv\nadmconv.read("a.csv", depth_unit="furlongs")\n',
}


def test_mypy_passes_the_manual_and_catches_mistakes():
    page = (ROOT / "docs" / "python-api.md").read_text(encoding="utf-8")
    examples = re.findall(r"(?ms)^```python\n(.*?)^```", page)
    programs = {f"example_{number}.py": text for number, text in enumerate(examples)} | MISTAKES
    for name, text in programs.items():
        Path(name).write_text(text, encoding="utf-8")
    options = (
        "--strict",
        "--follow-imports=silent",
        f"--cache-dir={ROOT / '.mypy_cache' / 'manual'}",
    )
    done = subprocess.run(
        [sys.executable, "-m", "mypy", *options, *programs],
        env={**os.environ, "MYPYPATH": str(ROOT)},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    errors = re.findall(r"(?m)^(\S+):\d+: error: .*\[(.*)\]$", done.stdout)
    assert examples
    assert sorted(errors) == [("wrong_name.py", "call-arg"), ("wrong_value.py", "arg-type")]
