"""The libraries built for i386, and their unit tests run under QEMU.

Debian's i386 packages are unpacked into the cache, by an apt with a state of its own. So the
computer gains no second architecture and no second compiler: its own gcc builds with -m32.
"""
import os
import platform
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from harness import BUILD, CACHE, ROOT, SANITIZED

pytestmark = [
    pytest.mark.skipif(SANITIZED, reason="it makes a build of its own, without sanitizers"),
    pytest.mark.skipif(platform.machine() != "x86_64", reason="it needs gcc -m32"),
]

UNITS = sorted(path.stem for path in (ROOT / "tests/unit").glob("*.c"))


def run(*command, **options):
    done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, errors="replace", **options)
    assert done.returncode == 0, f"{command} ended with {done.returncode}:\n{done.stdout[-6000:]}"
    return done.stdout


def wanted_packages(gcc_version):
    names = (ROOT / "scripts/packages/build.txt").read_text().split()
    return sorted([*(name for name in names if name.endswith("-dev")), "libcmocka-dev",
                   f"libgcc-{gcc_version}-dev"])


def unpack(packages, into):
    with tempfile.TemporaryDirectory(dir=into.parent) as name:
        work = Path(name)
        for folder in ("lists/partial", "archives/partial", "root"):
            (work / folder).mkdir(parents=True)
        (work / "status").touch()
        settings = {"APT::Architecture": "i386", "APT::Architectures::": "i386",
                    "Acquire::Languages": "none", "Debug::NoLocking": "true",
                    "Dir::State::Lists": work / "lists", "Dir::State::status": work / "status",
                    "Dir::State::extended_states": work / "states", "Dir::Cache": work}
        # The hooks would act on the computer's own package cache.
        (work / "apt.conf").write_text(
            "#clear APT::Update::Post-Invoke;\n#clear APT::Update::Post-Invoke-Success;\n"
            "#clear APT::Architectures;\n"
            + "".join(f'{key} "{value}";\n' for key, value in settings.items()))
        apt = ["apt-get", "-qq", "-c", work / "apt.conf"]
        run(*apt, "update")
        run(*apt, "install", "--download-only", "--no-install-recommends", *packages)
        for package in (work / "archives").glob("*.deb"):
            run("dpkg-deb", "-x", package, work / "root")
        # An absolute link would lead out of the folder.
        for link in filter(Path.is_symlink, list((work / "root").rglob("*"))):
            target = os.readlink(link)
            if target.startswith("/"):
                link.unlink()
                link.symlink_to(os.path.relpath(f"{work}/root{target}", link.parent))
        (work / "root/packages").write_text(" ".join(packages))
        shutil.rmtree(into, ignore_errors=True)
        (work / "root").rename(into)


def library_path(root):
    return f"{root}/usr/lib/i386-linux-gnu:{root}/lib/i386-linux-gnu"


@pytest.fixture(scope="module")
def i386():
    """Builds the unit tests. Returns the folder of libraries and that of the build."""
    gcc_version = run("gcc", "-dumpversion").strip()
    packages = wanted_packages(gcc_version)
    root = CACHE / "i386"
    if not (root / "packages").exists() or (root / "packages").read_text().split() != packages:
        CACHE.mkdir(parents=True, exist_ok=True)
        unpack(packages, root)

    build = BUILD / "i386"
    build.mkdir(exist_ok=True)
    environment = {**os.environ, "PKG_CONFIG_SYSROOT_DIR": str(root)}
    if not (build / "Makefile").exists():
        run(ROOT / "configure", "--build=x86_64-linux-gnu", "--host=i686-linux-gnu",
            "--enable-werror", "CFLAGS=-O1 -pipe", "PKG_CONFIG=pkg-config",
            f"CC=gcc -m32 --sysroot={root} -B{root}/usr/lib/gcc/i686-linux-gnu/{gcc_version}/",
            f"LDFLAGS=-Wl,-rpath-link,{library_path(root)}",
            f"PKG_CONFIG_LIBDIR={root}/usr/lib/i386-linux-gnu/pkgconfig:{root}/usr/share/pkgconfig",
            cwd=build, env=environment)
    run("make", "-s", "-k", f"-j{os.cpu_count()}", *(f"tests/unit/{unit}" for unit in UNITS),
        cwd=build, env=environment)
    return root, build


@pytest.mark.parametrize("unit", UNITS)
def test_unit_tests_pass_on_i386(i386, unit):
    root, build = i386
    # Emulation is slow, and the seeded loops have their full run on the computer itself.
    environment = {**os.environ, "EISAUTILS_SOURCE": str(ROOT), "EISAUTILS_ROUNDS": "10"}
    report = run("qemu-i386", "-cpu", "pentium2", "-L", root, "-E",
                 f"LD_LIBRARY_PATH={library_path(root)}", build / "tests/unit" / unit,
                 env=environment, timeout=600)
    assert "[  PASSED  ]" in report
