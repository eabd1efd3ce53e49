"""The Windows zip, unpacked and run under Wine."""

import json
import os
import pty
import shutil
import subprocess
import tty
import urllib.request
import zipfile

import pytest
from conftest import KITSTATION, PAIR, PROJECT, free_port, wait_for

# Wine 8 lacks this function, which Rust's standard library imports.
PROCESS_PRNG = """
int __stdcall SystemFunction036(void *, unsigned long);
__declspec(dllexport) int __stdcall ProcessPrng(void *data, unsigned long long size) {
    return SystemFunction036(data, size);
}
"""
STATION = "name = 'Bench'\ndata_dir = 'data'\nrecipe = 'recipe.toml'\n"


class Wine:
    def __init__(self, folder):
        self.programs = folder / "kitstation"
        self.prefix = folder / "prefix"
        self.environment = {**os.environ, "WINEPREFIX": str(self.prefix), "WINEDEBUG": "-all"}
        self.environment["WINEDLLOVERRIDES"] = "mscoree=;mshtml="

    def call(self, *words, cwd=None):
        return subprocess.run(words, cwd=cwd, env=self.environment, capture_output=True, text=True, timeout=600)

    def attempt(self, cwd, *words, program="kitstation"):
        return self.call("wine", self.programs / f"{program}.exe", *words, cwd=cwd)

    def run(self, cwd, *words, program="kitstation"):
        done = self.attempt(cwd, *words, program=program)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def json(self, cwd, *words):
        return json.loads(self.run(cwd, *words, "--json"))

    def start(self, cwd, *words):
        command = ["wine", self.programs / "kitstation.exe", "run", *words]
        daemon = subprocess.Popen(command, cwd=cwd, env=self.environment)
        wait_for("the station", lambda: daemon.poll() or self.attempt(cwd, "status").returncode == 0)
        assert daemon.poll() is None
        return daemon


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    wine = Wine(tmp_path_factory.mktemp("windows"))
    package = subprocess.check_output([PROJECT / "packaging/build-windows"], text=True).splitlines()[-1]
    zipfile.ZipFile(package).extractall(wine.programs.parent)
    wine.prefix.mkdir()
    # Wine's own programs would hold a captured output open.
    quiet = {"env": wine.environment, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "check": True}
    subprocess.run(["wineserver", "--persistent"], **quiet)
    subprocess.run(["wineboot", "--init"], **quiet)
    library = wine.prefix / "drive_c/windows/system32/bcryptprimitives.dll"
    if not library.exists():
        compile_it = ["x86_64-w64-mingw32-gcc", "-shared", "-o", library, "-xc", "-", "-ladvapi32"]
        subprocess.run(compile_it, input=PROCESS_PRNG, text=True, check=True)
    yield wine
    wine.call("wineserver", "--kill")


def on_linux(cwd, *words):
    return json.loads(subprocess.check_output([KITSTATION, *words, "--json"], cwd=cwd))


def write_station(folder, more=""):
    (folder / "recipe.toml").write_text(PAIR)
    (folder / "station.toml").write_text(STATION + more)


def test_the_zip_has_the_samples_the_docs_and_a_double_click(wine):
    for name in ["README.md", "docs/windows.md", "config/recipe.toml", "Demo.cmd", "Start station.cmd"]:
        assert (wine.programs / name).is_file()
    assert "kits" in wine.call("wine", "cmd", "/c", "Demo.cmd", cwd=wine.programs).stdout


def test_the_demo_makes_the_same_kits_as_on_linux(wine, tmp_path):
    demo = ["demo", "--headless", "--kits", "100"]
    assert wine.json(tmp_path, *demo) == on_linux(tmp_path, *demo)


def test_match_gives_the_same_pack_as_on_linux_and_writes_a_workbook(wine):
    samples = wine.programs / "config"
    match = ["match", "pack.toml", "cells.csv"]
    assert wine.json(samples, *match)["kits"] == on_linux(samples, *match)["kits"]
    for _ in range(2):
        wine.run(samples, *match, "--out", "picks.xlsx")
    assert zipfile.is_zipfile(samples / "picks.xlsx")
    assert not list(samples.glob(".kitstation-*"))


def test_kills_lose_nothing(wine):
    scenario = "hardware-sim/scenarios/computer-kills.toml"
    said = wine.run(wine.programs, "test", scenario, program="gauge-sim")
    assert "PASS" in said
    assert ": 0 kits" not in said, "every kill came before its step, which proves little"


def test_a_database_from_linux_goes_on_is_restored_and_goes_back(wine, stations, tmp_path):
    made = stations()
    made.make_kits(5)
    made.kill()
    folder = made.folder
    # No copy of the folder would hold a socket.
    (folder / "data/station.sock").unlink()
    kits = on_linux(folder, "log")
    daemon = wine.start(folder)
    assert wine.json(folder, "log") == kits
    assert "already running" in wine.attempt(folder, "run").stderr
    wine.run(folder, "backup", "--out", "copy.db")
    wine.run(folder, "kit-now")
    wine.run(folder, "confirm", str(wine.json(folder, "status")["kit"]["number"]))
    assert wine.attempt(folder, "restore", "copy.db").returncode == 1
    daemon.kill()
    wait_for("the restore", lambda: wine.attempt(folder, "restore", "copy.db").returncode == 0)
    assert "sound" in wine.run(folder, "doctor")
    assert len(on_linux(folder, "log")) == len(kits) + 1


def test_the_first_format_is_migrated(wine, tmp_path):
    write_station(tmp_path)
    (tmp_path / "data").mkdir()
    shutil.copy(PROJECT / "tests/databases/format-1.db", tmp_path / "data/station.db")
    kits = on_linux(tmp_path, "log")
    daemon = wine.start(tmp_path, "--keep-recipe")
    assert kits and wine.json(tmp_path, "log") == kits
    daemon.kill()


def test_a_gauge_on_a_com_port_fills_a_cell_and_the_page_shows_it(wine, tmp_path):
    gauge, line = pty.openpty()
    tty.setraw(line)
    (wine.prefix / "dosdevices/com77").symlink_to(os.ttyname(line))
    port = free_port()
    block = "[[gauge]]\nname = 'bore gauge'\nport = 'com77'\nprotocol = 'plain'\ndimension = 'bore'\nsettle_ms = 0\n"
    write_station(tmp_path, f"web = '127.0.0.1:{port}'\n{block}")
    daemon = wine.start(tmp_path)
    wait_for("the gauge", lambda: wine.json(tmp_path, "status")["gauges"][0]["connected"])
    os.write(gauge, b"150.012\r\n")
    cells = wait_for("the reading", lambda: wine.json(tmp_path, "status")["cells"])
    assert [(piece["cell"], piece["values"]) for piece in cells] == [("A01", {"bore": 150.012})]
    assert "A01" in urllib.request.urlopen(f"http://127.0.0.1:{port}/").read().decode()
    daemon.kill()
