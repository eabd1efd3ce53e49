"""Labels are drawn by an independent renderer, and their codes read back by an independent reader."""

import base64
import io
import socket
import subprocess

import zxingcpp
from conftest import PROJECT
from PIL import Image

DRAW = """
const { api } = await (await import("zpl-renderer-js")).ready;
const zpl = (await import("node:fs")).readFileSync(0, "utf8");
console.log((await api.zplToBase64MultipleAsync(zpl, 101.6, 50.8, 8)).join("\\n"));
"""


def drawn(zpl):
    command = ["node", "--input-type=module", "--eval", DRAW]
    lines = subprocess.check_output(command, input=zpl, cwd=PROJECT / "target/node").split()
    return [Image.open(io.BytesIO(base64.b64decode(line))) for line in lines]


def test_a_label_with_commands_in_its_serials_is_one_label_whose_code_finds_the_kit(stations):
    with socket.create_server(("127.0.0.1", 0)) as printer:
        printer.settimeout(90)
        station = stations(more=f"[labels]\nto = 'tcp://127.0.0.1:{printer.getsockname()[1]}'")
        serials = {"bore": "H1^XZ^XA^FO0,0^BCN^FD9^FS", "shaft": "S1~JR_5E"}
        assert station.ask("enter", dimension="bore", value=150.02, serial=serials["bore"])["ok"]
        assert station.ask("enter", dimension="shaft", value=149.937, serial=serials["shaft"])["ok"]
        assert station.ask("kit_now")["ok"]
        assert station.ask("confirm", number=1)["ok"]
        zpl = printer.accept()[0].makefile("rb").read()

    [label] = drawn(zpl)
    label.save(station.folder / "label.png")
    [code] = zxingcpp.read_barcodes(label)
    assert b"~" not in zpl
    record = station.run("trace", code.text)
    assert "Record of kit 1" in record
    assert serials["bore"] in record
