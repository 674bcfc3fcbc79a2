"""The time of `tinamou scan` on JavaScript packages: against ESLint with one rule, and as the files grow.

Both tools get a copy of the same files. Times are those of the processor, summed over all threads.
Install ESLint with `npm install --prefix FOLDER eslint`, and pass FOLDER/node_modules/.bin/eslint.
"""

from __future__ import annotations

import argparse
import json
import resource
import shutil
import subprocess
import tempfile
from pathlib import Path

RULE = 'export default [{ ignores: ["!**/node_modules/"] }, { rules: { "no-useless-escape": "warn" } }];'


def timed(command: list[str | Path], folder: Path) -> tuple[float, str]:
    """Both tools exit with 1 if they find something."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode not in (0, 1):
        raise SystemExit(f"{command[0]} failed: {done.stderr}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done.stdout


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tinamou", type=Path)
    parser.add_argument("eslint", type=Path)
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        # With this name, the packages find each other.
        shutil.copytree(options.folder, scratch / "node_modules", symlinks=True)
        (scratch / "eslint.config.mjs").write_text(RULE)
        paths = sorted(it for it in scratch.glob("node_modules/**/*") if it.suffix in (".js", ".mjs", ".cjs"))
        files = [str(path.relative_to(scratch)) for path in paths if path.is_file()]
        scan: list[str | Path] = [options.tinamou.resolve(), "scan", "--output-format", "json"]
        usual, output = timed([*scan, "node_modules"], scratch)
        read = json.loads(output)["summary"]["files"]
        # A file that is named is never left out.
        named = timed([*scan, *files], scratch)[0]
        tenths = [timed([*scan, *files[start::10]], scratch)[0] for start in range(min(10, len(files)))]
        eslint = timed([options.eslint.absolute(), "--no-inline-config", *files], scratch)[0]
    print(f"{'CPU s':>8} {'of ESLint':>10}")
    print(f"{eslint:8.2f} {1:10.2f}  ESLint, {len(files)} files")
    print(f"{usual:8.2f} {usual / eslint:10.2f}  scan of the folder, which reads {read} files")
    print(f"{named:8.2f} {named / eslint:10.2f}  scan of all {len(files)} files")
    print(f"All files take {named * len(tenths) / sum(tenths):.1f} times as long as a mean tenth of them.")


if __name__ == "__main__":
    main()
