"""Running commands, and making conda environments to run them from."""

import json
import os
import shutil
import subprocess
from pathlib import Path

Command = list[str | Path]


class Failure(Exception):
    """Its text is all that the user needs."""


def run(command: Command, variables: dict[str, str] | None = None, folder: Path | None = None) -> str:
    """Gives the standard output. Nothing is shown unless the command fails."""
    try:
        done = subprocess.run(command, cwd=folder, env=os.environ | (variables or {}), capture_output=True,
                              errors='replace')
    except FileNotFoundError:
        raise Failure(f'{command[0]} is needed, and is not on PATH') from None
    if done.returncode:
        raise Failure(f'{" ".join(map(str, command))} failed:\n{done.stdout[-6000:]}{done.stderr[-6000:]}')
    return done.stdout


def make_environment(prefix: Path, description: Path, *flags: str) -> Path:
    """One that was made from the same description, in the same place, is kept."""
    stamp, wanted = prefix / 'made-from', f'{prefix} {flags}\n{description.read_text(encoding="utf-8")}'
    if stamp.exists() and stamp.read_text(encoding='utf-8') == wanted:
        return prefix
    if not shutil.which('micromamba'):
        raise Failure('micromamba is needed, to fetch packages from conda-forge: install it, and put it on PATH')
    print(f'Installing {description.name} in {prefix}', flush=True)
    shutil.rmtree(prefix, ignore_errors=True)
    run(['micromamba', 'create', '--yes', '--quiet', '--prefix', prefix, '--file', description, *flags])
    stamp.write_text(wanted, encoding='utf-8')
    return prefix


def licence_folder(prefix: Path, package: str) -> Path:
    """An environment has no licences, but its records say where each package was unpacked."""
    record = json.loads(next(prefix.glob(f'conda-meta/{package}-[0-9]*.json')).read_text(encoding='utf-8'))
    folder = Path(record['extracted_package_dir']) / 'info/licenses'
    if not folder.is_dir():
        raise Failure(f"micromamba's cache has lost {package}: remove {prefix}, and try again")
    return folder
