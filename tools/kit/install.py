"""Install the course from this folder, with no network: `python install.py`."""

import json
import platform
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent


def main() -> None:
    wanted = json.loads((HERE / "kit.json").read_text(encoding="utf-8"))
    major, minor = sys.version_info[:2]
    found = f"{platform.system()} {platform.machine()}, Python {major}.{minor}"
    if found != wanted:
        sys.exit(f"This kit is for {wanted}, but this is {found}. Ask for a kit that matches.")
    venv.create(HERE / "python", with_pip=True)
    python = HERE / "python" / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    pip = [str(python), "-m", "pip", "--isolated", "--disable-pip-version-check", "install"]
    wheels = [path.name for path in HERE.glob("wheels/*.whl")]
    if subprocess.call([*pip, "--quiet", "--no-index", "--no-deps", *wheels], cwd=HERE / "wheels"):
        sys.exit("The installation failed; the lines above say why.")
    print("Installed. To open the course, now or later, run this in the kit's folder:")
    print(f"    {python.relative_to(HERE)} -m cglab lab")
    print("For the course in Chinese, add: --lang zh")


if __name__ == "__main__":
    main()
