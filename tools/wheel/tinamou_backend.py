"""Builds with maturin, and puts the native `tinamou` program into the wheel.

maturin packs an extension module or a program, never both, and a Python script as the command would take
far longer to start than most queries take to solve.
"""

from __future__ import annotations

import base64
import hashlib
import json
import os
import stat
import subprocess
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    build_editable,
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_editable,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]

Settings = Mapping[str, Any] | None
SCRIPTS = "entry_points.txt"


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: Settings = None) -> str:
    name: str = maturin.prepare_metadata_for_build_wheel(metadata_directory, config_settings)
    Path(metadata_directory, name, SCRIPTS).unlink(missing_ok=True)
    return name


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    # A wheel may be handed on, so it must hold no copy of the C library.
    os.environ["TINAMOU_DYNAMIC"] = "1"
    name: str = maturin.build_wheel(wheel_directory, config_settings)
    add_program(Path(wheel_directory, name), build_program(maturin.get_maturin_pep517_args(config_settings)))
    return name


def build_program(maturin_arguments: list[str]) -> Path:
    """Builds with the profile and for the target that maturin was given."""
    options = {"--profile": "release"}
    words = [word for argument in maturin_arguments for word in argument.split("=", 1)]
    for flag, value in zip(words, words[1:], strict=False):
        if flag in ("--profile", "--target", "--target-dir"):
            options[flag] = value
    command = ["cargo", "build", "--package", "tinamou", "--bin", "tinamou"]
    command += ["--message-format=json-render-diagnostics", *(f"{flag}={it}" for flag, it in options.items())]
    messages = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines()
    programs = [json.loads(line).get("executable") for line in messages if line.startswith(b"{")]
    return Path([program for program in programs if program][-1])


def add_program(wheel: Path, program: Path) -> None:
    with zipfile.ZipFile(wheel) as archive:
        files = [(entry, archive.read(entry)) for entry in archive.infolist() if not entry.is_dir()]
    record = next(entry for entry, _ in files if entry.filename.endswith(".dist-info/RECORD"))
    metadata = record.filename.removesuffix("/RECORD")
    files = [it for it in files if it[0].filename not in (record.filename, f"{metadata}/{SCRIPTS}")]
    script = zipfile.ZipInfo(f"{metadata.removesuffix('.dist-info')}.data/scripts/{program.name}")
    script.external_attr = (stat.S_IFREG | 0o755) << 16
    files.insert(0, (script, program.read_bytes()))
    rows = [f"{entry.filename},sha256={digest(content)},{len(content)}\n" for entry, content in files]
    files.append((record, "".join([*rows, f"{record.filename},,\n"]).encode()))
    with zipfile.ZipFile(wheel, "w") as archive:
        for entry, content in files:
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)


def digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
