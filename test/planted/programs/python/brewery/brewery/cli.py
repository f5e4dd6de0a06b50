import os
import tomllib
from bisect import bisect
from datetime import date, timedelta
from functools import singledispatch
from pathlib import Path

from . import chemistry
from .cellar import Cellar, CellarError
from .recipes import Recipe


@singledispatch
def cell(value: object) -> str:
    raise TypeError(f"cannot write a {type(value).__name__} to the logbook")


cell.register(str, str.strip)
cell.register(date, date.isoformat)
cell.register(float, "{:.3f}".format)
cell.register(int, str)


def log(recipe: Recipe, *values: object) -> None:
    with (Path(os.environ["DATA"]) / f"{recipe.name}.log").open("a") as logbook:
        print(*map(cell, values), sep="\t", file=logbook)


def do_brew(recipe: Recipe, litres: str, day: str) -> None:
    batch = chemistry.scaled(recipe, float(litres))
    cellar = Cellar()
    tank = cellar.free_tank(batch.litres)
    cellar.hold_at(tank, 19)
    log(batch, tank, chemistry.original_gravity(batch), date.fromisoformat(day) + timedelta(weeks=2))


def do_chill(recipe: Recipe, tank: str) -> None:
    cellar = Cellar()
    gravity = cellar.gravity(tank)
    if gravity > chemistry.final_gravity(recipe) + 0.004:
        raise CellarError(f"tank {tank} is still fermenting at {gravity}")
    cellar.hold_at(tank, 2)
    log(recipe, tank, gravity)


def do_label(recipe: Recipe) -> None:
    strength = chemistry.alcohol(recipe, chemistry.final_gravity(recipe))
    log(recipe, recipe.name.title(), strength, chemistry.bitterness(recipe))


def do_duty(recipe: Recipe, tank: str, litres: str) -> None:
    with open("book/duty.toml", "rb") as source:
        bands = tomllib.load(source)["bands"]
    strength = chemistry.alcohol(recipe, Cellar().gravity(tank))
    rate = bands["rates"][bisect(bands["limits"], strength)]
    log(recipe, tank, int(litres) * strength / 100 * rate)


def main(argv: list[str]) -> None:
    command, name, *arguments = argv
    globals()["do_" + command](Recipe.load(name), *arguments)
