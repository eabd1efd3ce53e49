"""An independent DDP decoder watches the lights through a shift."""

import os
import random
import socket

import pytest
from conftest import PROJECT
from ddp import Packet

KITS = int(os.environ.get("KITS", 300))
PUT, TAKE, TAKE_OUT = (0, 255, 0), (110, 0, 255), (255, 255, 255)


class Controller:
    def __init__(self):
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.socket.settimeout(30)
        self.address = f"127.0.0.1:{self.socket.getsockname()[1]}"
        self.bytes, self.lit, self.frames = bytearray(6000), {}, 0

    def next_frame(self):
        while True:
            packet = Packet.from_bytes(self.socket.recv(2000))
            assert packet.header.length == len(packet.data) <= 1440
            end = packet.header.offset + len(packet.data)
            self.bytes[packet.header.offset : end] = packet.data
            if packet.header.packet_type.push:
                self.frames += 1
                colours = zip(*[iter(self.bytes[:end])] * 3, strict=True)
                return {led: colour for led, colour in enumerate(colours) if any(colour)}

    def await_only(self, lit):
        """Until then, every frame must be the one before."""
        while (frame := self.next_frame()) != lit:
            assert frame == self.lit, f"expected {lit}"
        self.lit = lit


def expected(status):
    lit = {}
    for instruction in status["instructions"]:
        is_put = instruction["action"] == "put" or instruction["headline"].startswith("PUT BACK")
        colour = PUT if is_put else TAKE if instruction["action"] == "take" else TAKE_OUT
        lit.update(dict.fromkeys(instruction["cells"], colour))
    return lit


def test_no_wrong_light_is_ever_seen(stations):
    plain, snake = Controller(), Controller()
    settings = f"""
[rack]
rows = 3
columns = 4
[[lights]]
to = '{plain.address}'
leds_per_cell = 50
[[lights]]
to = '{snake.address}'
first = 'B01'
snake = true
first_led = 5
"""
    station = stations(more=settings, cells=10)
    along_the_snake = [1, 2, 3, 4, 8, 7, 6, 5, 9, 10]
    chance = random.Random(1)
    kits = 0
    while kits < KITS:
        status = station.ask("status")["status"]
        on_plain, on_snake = {}, {}
        for cell, colour in expected(status).items():
            number = int(cell[1:])
            if cell[0] == "A":
                on_plain.update(dict.fromkeys(range(50 * (number - 1), 50 * number), colour))
            else:
                on_snake[5 + along_the_snake.index(number)] = colour
        plain.await_only(on_plain)
        snake.await_only(on_snake)
        roll = chance.random()
        if roll < 0.02 and status["undo"]:
            station.ask("undo")
        elif roll < 0.03 and status["cells"]:
            station.ask("remeasure", cell=chance.choice(status["cells"])["cell"])
        elif status["awaited"]:
            kits += status["instructions"][-1]["action"] == "take"
            assert station.ask("answer", instruction=status["awaited"])["ok"]
        else:
            middle = {"bore": 150.02, "shaft": 149.937}[status["next_dimension"]]
            station.ask("enter", dimension=status["next_dimension"], value=round(chance.gauss(middle, 0.007), 4))
    print(f"{kits} kits, {plain.frames + snake.frames} frames")


def test_the_rack_is_dark_when_the_station_stops_or_dies(stations):
    controller = Controller()
    station = stations(more=f"[lights]\nto = '{controller.address}'")
    station.ask("enter", dimension="shaft", value=149.93)
    controller.await_only({5: PUT})
    station.daemon.terminate()
    controller.await_only({})
    station.daemon.wait()

    station.start()
    controller.await_only({5: PUT})
    station.kill()
    # Silence is what makes a controller go dark.
    controller.socket.settimeout(1)
    with pytest.raises(TimeoutError):
        for _ in range(10):
            controller.next_frame()


def test_the_bin_of_the_grade_that_is_needed_is_lit(stations):
    controller = Controller()
    recipe = (PROJECT / "config/graded-shims.toml").read_text()
    station = stations(recipe=recipe, more=f"[lights]\nto = '{controller.address}'\nfirst = 'bins'")
    status = station.ask("status")["status"]
    for own in status["recipe"]["dimensions"]:
        station.ask("enter", dimension=own["name"], value=round((own["min"] + own["max"]) / 2, 4))
    station.ask("kit_now")
    status = station.ask("status")["status"]
    [needed] = status["kit"]["compensation"].values()
    [place] = [place for place, own in enumerate(status["bins"]) if own["grade"] in needed["instruction"]]
    controller.await_only({place: TAKE})


def test_the_walk_lights_each_cell_in_turn(stations):
    controller = Controller()
    station = stations(more=f"[lights]\nto = '{controller.address}'", cells=3)
    station.kill()
    assert station.run("lights", "--each", "1").split() == ["A01", "A02", "A03", "B01", "B02", "B03"]
    for led in range(6):
        controller.await_only({led: PUT})
    controller.await_only({})
