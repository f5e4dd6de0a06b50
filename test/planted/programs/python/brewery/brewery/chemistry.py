from dataclasses import replace

from .recipes import Kind, Recipe


def plausible(gravity: float) -> float:
    assert 1 < gravity < 1.13, f"implausible gravity {gravity:.3f}"
    return gravity


def scaled(recipe: Recipe, litres: float) -> Recipe:
    factor = litres / recipe.litres
    additions = [replace(addition, grams=addition.grams * factor) for addition in recipe.additions]
    return replace(recipe, litres=litres, additions=additions)


def original_gravity(recipe: Recipe) -> float:
    points = sum(malt.grams * malt.strength for malt in recipe.of_kind(Kind.MALT))
    return plausible(1 + points / recipe.litres / 1e6)


def final_gravity(recipe: Recipe) -> float:
    return plausible(1 + (original_gravity(recipe) - 1) * (1 - recipe.attenuation))


def alcohol(recipe: Recipe, gravity: float) -> float:
    return round((original_gravity(recipe) - plausible(gravity)) * 131.25, 1)


def bitterness(recipe: Recipe) -> int:
    acids = sum(hop.grams * hop.strength for hop in recipe.of_kind(Kind.HOP))
    return round(acids * 2.4 / recipe.litres)
