"""What `plan` promises, `match` must deliver. The true sizes stay here, and the product sees only readings."""

import json
import random
import subprocess
from concurrent.futures import ThreadPoolExecutor

from conftest import KITSTATION

CASES = 50
PIECES = 20_000
# Sizes are in micrometres from the middle of a tolerance of 40.
MIDDLES = {"bore": 150_020, "shaft": 149_937}


class Shop:
    def __init__(self, seed):
        self.random = pick = random.Random(seed)
        self.limit = pick.choice([4, 5, 6, 8, 10, 10, 15, 20, 28])
        self.sigmas = {name: pick.uniform(4, 7) for name in MIDDLES}
        self.offset = pick.choice([0, 0, 1, 3, 6, 12]) * pick.choice([-1, 1])
        self.wear = pick.choice([0, 0, 0, 12, 24])
        self.cycle = pick.choice([60, 150])
        self.is_flat = pick.random() < 0.2
        self.gauge = pick.choice([0, 0, 0.3, 0.8])
        self.step = pick.choice([0.1, 0.1, 0.5, 1])
        self.run_out = pick.choice([0, 0, 0, 4, 10])
        self.shim = pick.choice([0, 0, 0, 0, 2])
        self.sample = 600 if self.wear else pick.choice([10, 20, 30, 100, 1000])

    def recipe(self):
        text = "name = 'Case'\nunit = 'um'\n[kitting]\nmode = 'continuous'\ncells = 10\n"
        for name, middle in MIDDLES.items():
            text += f"[[dimension]]\nname = '{name}'\nmin = {middle - 20}\nmax = {middle + 20}\n"
            text += f"gauge_error = {self.gauge}\n"
        links = "bore = 1, shaft = -1"
        if self.run_out:
            text += f"[[dimension]]\nname = 'wobble'\nkind = 'vector'\nnominal = 0\nlower = 0\nupper = {self.run_out}\n"
            links += ", wobble = 1"
        aim = 33 if self.shim else 83
        text += (
            f"[[closing]]\nname = 'fit'\nlinks = {{ {links} }}\nmin = {aim - self.limit}\nmax = {aim + self.limit}\n"
        )
        if self.shim:
            text += f"[closing.compensator]\nkind = 'graded'\nsizes = [45, 50, 55]\ntolerance = {self.shim}\n"
        return text

    def make(self, path, count):
        """Writes the readings, and returns the true sizes by serial."""
        truth, rows = {}, ["dimension,serial,value"]
        for index in range(count):
            for name, middle in MIDDLES.items():
                noise = self.random.uniform(-1.73, 1.73) if self.is_flat else self.random.gauss(0, 1)
                size = self.sigmas[name] * noise
                if name == "bore":
                    wear = self.wear * (index % self.cycle / self.cycle - 0.5)
                    size = size * (0.5 if self.wear else 1) + self.offset + wear
                truth[f"{name}-{index}"] = middle + size
                reading = round((size + self.random.gauss(0, self.gauge)) / self.step) * self.step
                rows.append(f"{name},{name}-{index},{middle + reading:.1f}")
        path.write_text("\n".join(rows))
        return truth

    def is_truly_good(self, kit, truth):
        fit = truth[kit["parts"]["bore"]] - truth[kit["parts"]["shaft"]] + self.random.gauss(0, self.run_out / 3.439)
        if self.shim:
            fit += 50 - kit["compensation"]["fit"]["size"] - self.random.gauss(0, self.shim / 6)
        return abs(fit - 83) <= self.limit


def run(folder, *arguments):
    done = subprocess.run([KITSTATION, *map(str, arguments), "--json"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def try_case(folder, seed):
    """The promised yield and the true one, or None if no rack was recommended."""
    shop = Shop(seed)
    folder.mkdir()
    (folder / "recipe.toml").write_text(shop.recipe())
    shop.make(folder / "sample.csv", shop.sample)
    plan = run(folder, "plan", "recipe.toml", "sample.csv", "--kits", 100)
    way = plan["recommendation"]
    if way is None:
        return None
    truth = shop.make(folder / "line.csv", PIECES)
    if way["way"] == "random":
        # One cell is too few for `match`, so each piece goes with the next that passes inspection.
        made = run(folder, "match", "recipe.toml", "line.csv", "--mode", "discrete")
        rejected = {piece["serial"] for piece in made["rejected"]}
        good = [[serial for serial in truth if name in serial and serial not in rejected] for name in MIDDLES]
        kits = [{"parts": {"bore": bore, "shaft": shaft}} for bore, shaft in zip(*good, strict=False)]
        for kit in kits:
            cavity = truth[kit["parts"]["bore"]] - truth[kit["parts"]["shaft"]] - 33
            kit["compensation"] = {"fit": {"size": min([45, 50, 55], key=lambda size: abs(size - cavity))}}
        set_aside = 0
    else:
        made = run(folder, "match", "recipe.toml", "line.csv", "--mode", way["mode"], "--cells", way["cells"])
        kits = made["kits"]
        set_aside = sum(piece["reason"] != "no kit" for piece in made["left"])
    good_kits = sum(shop.is_truly_good(kit, truth) for kit in kits)
    return plan["wanted_yield"], 2 * good_kits / (2 * len(kits) + set_aside)


def test_recommendations_reach_the_yield_that_they_promise(tmp_path):
    outcomes, tried = [], 0
    with ThreadPoolExecutor(2) as pool:
        while len(outcomes) < CASES:
            # A planner that never recommended anything would break no promise either.
            assert tried < 3 * CASES
            seeds = range(tried, tried + CASES - len(outcomes))
            found = pool.map(lambda seed: (seed, try_case(tmp_path / str(seed), seed)), seeds)
            outcomes += [(seed, *outcome) for seed, outcome in found if outcome]
            tried = seeds.stop
    missed = [(seed, reached) for seed, promised, reached in outcomes if reached < promised]
    print(f"{CASES - len(missed)} of {CASES} recommendations held, of {tried} cases. Missed: {missed}")
    assert len(missed) <= 2
