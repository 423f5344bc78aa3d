"""A build backend (PEP 517) that publishes the host with its own .NET runtime, and zips it with the package."""

from __future__ import annotations

import base64
import hashlib
import json
import platform
import re
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path
from typing import Any, Iterator

PACKAGE = Path(__file__).resolve().parent.parent
ROOT = PACKAGE.parent
HOST = ROOT / "src" / "Host.CSharp"

# .NET's name for each platform, and the wheel's tag for the oldest system that .NET 10 runs on there.
PLATFORMS = {
    ("Linux", "x86_64"): ("linux-x64", "manylinux_2_27_x86_64"),
    ("Linux", "aarch64"): ("linux-arm64", "manylinux_2_27_aarch64"),
    ("Darwin", "x86_64"): ("osx-x64", "macosx_12_0_x86_64"),
    ("Darwin", "arm64"): ("osx-arm64", "macosx_12_0_arm64"),
    ("Windows", "AMD64"): ("win-x64", "win_amd64"),
}

# Debugging, the usual launchers, other collectors, and the bindings of ICU and Kerberos.
UNUSED = re.compile(
    r"\.(pdb|xml|json)$|createdump|mscord(ac|bi)|traceptprovider|hostfxr|hostpolicy|clrgc|VisualBasic"
    r"|(Globalization|Net\.Security)\.Native"
)

METADATA = """\
Metadata-Version: 2.1
Name: wick-ep
Version: {version}
Summary: Expectation propagation that corrects itself and says how wrong it may be
Author: The Wick authors
License: MIT
Requires-Python: >=3.9
Requires-Dist: numpy>=1.23
Description-Content-Type: text/markdown

{description}"""


def build_wheel(wheel_directory: str, config_settings: Any = None, metadata_directory: Any = None) -> str:
    """Builds the wheel for this machine, and returns its name."""
    here = (platform.system(), platform.machine())
    if here not in PLATFORMS or (here[0] == "Linux" and platform.libc_ver()[0] != "glibc"):
        raise SystemExit(f"wick-ep has no build for {platform.platform()}.")
    runtime, platform_tag = PLATFORMS[here]
    version = re.findall(r"<Version>(.+)</Version>", (ROOT / "Directory.Build.props").read_text("utf-8"))[0]
    tag, info = f"py3-none-{platform_tag}", f"wick_ep-{version}.dist-info"
    wheel = Path(wheel_directory) / f"wick_ep-{version}-{tag}.whl"
    with tempfile.TemporaryDirectory() as scratch:
        published = Path(scratch) / "published"
        _publish(runtime, published)
        files = {f"wick_ep/{path.name}": path for path in (PACKAGE / "src" / "wick_ep").iterdir() if path.is_file()}
        files.update({f"wick_ep/dotnet/{p.name}": p for p in published.iterdir() if not UNUSED.search(p.name)})
        files.update({f"{info}/licenses/{name}": path for name, path in _licences(published)})
        description = (ROOT / "docs" / "python.md").read_text("utf-8")
        texts = {
            f"{info}/METADATA": METADATA.format(version=version, description=description),
            f"{info}/WHEEL": f"Wheel-Version: 1.0\nGenerator: wick_build\nRoot-Is-Purelib: false\nTag: {tag}\n",
        }
        draft = Path(scratch) / wheel.name
        _zip(draft, files, texts, record=f"{info}/RECORD")
        wheel.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(str(draft), wheel)
    return wheel.name


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    """Refuses, since the source of this package is the whole repository."""
    raise SystemExit("wick-ep has no source distribution. Build a wheel, or install from the repository's git URL.")


def _publish(runtime: str, folder: Path) -> None:
    dotnet = shutil.which("dotnet")
    if dotnet is None:
        raise SystemExit("Building wick-ep needs the .NET 10 SDK, but dotnet is not on the PATH. A wheel needs none.")

    # The analyzers check the source, which is no business of an installation.
    flags = ["-p:PublishReadyToRun=true", "-p:RunAnalyzers=false", "--disable-build-servers", "--nologo"]
    command = [dotnet, "publish", str(HOST), "-c", "Release", "-r", runtime, "--self-contained", "-o", str(folder)]
    if subprocess.run(command + flags, cwd=ROOT).returncode != 0:
        raise SystemExit("dotnet publish failed; its messages are above.")


def _licences(published: Path) -> Iterator[tuple[str, Path]]:
    """Our licence, our list of the bundled packages' licences, and the notices that those packages carry."""
    listed = PACKAGE / "THIRD-PARTY.txt"
    yield "LICENSE", ROOT / "LICENSE"
    yield listed.name, listed
    stores = json.loads((HOST / "obj" / "project.assets.json").read_text("utf-8"))["packageFolders"]
    for library in json.loads((published / "Wick.Host.deps.json").read_text("utf-8"))["libraries"]:
        if library.startswith("Wick."):
            continue
        name, version = library.removeprefix("runtimepack.").split("/")
        if name.split(".Runtime.")[0] not in listed.read_text("utf-8"):
            raise SystemExit(f"The wheel would bundle {name}, whose licence is not in {listed}.")
        for store in stores:
            for path in (Path(store) / name.lower() / version).glob("*"):
                if re.match(r"licen[cs]e|third-?party", path.name, re.IGNORECASE):
                    yield f"{name}/{path.name}", path


def _zip(wheel: Path, files: dict[str, Path], texts: dict[str, str], record: str) -> None:
    lines = []
    with zipfile.ZipFile(wheel, "w") as archive:

        def add(name: str, content: bytes) -> None:
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
            lines.append(f"{name},sha256={digest},{len(content)}\n")

        for name in sorted(files, key=lambda name: (".dist-info/" in name, name)):
            add(name, files[name].read_bytes())
        for name, text in texts.items():
            add(name, text.encode())
        add(record, f"{''.join(lines)}{record},,\n".encode())
