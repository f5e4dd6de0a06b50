import copy
import decimal
import math
from fractions import Fraction


def amount(random):
    top, bottom = random.randint(1, 400), random.randint(2, 64)
    return Fraction(random.choice([f"{top}/{bottom}", f" {top}.{bottom} ", f"{top}e-2", top / 8, decimal.Decimal(top) / 4]))


def scale_recipe(random):
    factor = Fraction(random.randint(1, 12), random.randint(2, 6))
    cups = [divmod(amount(random) * factor, 1) for _ in range(4)]
    return [f"{whole} {rest.limit_denominator(8)}" for whole, rest in cups]


def split_bill(random):
    weights, cents = [amount(random) for _ in range(4)], random.randint(500, 90000)
    shares = [cents * weight / sum(weights) for weight in weights]
    return cents - sum(map(math.floor, shares)), sorted(shares, key=lambda share: share % 1), math.ceil(max(shares))


def compound(random):
    rate = Fraction.from_decimal(decimal.Decimal(random.randint(1, 90)) / 1000)
    years = random.randint(2, 9)
    payment = amount(random) * rate / (1 - (1 + rate) ** -years)
    return float(round(payment, 2)), round(payment * years), math.trunc(-payment), 2**rate


def choose_gears(random):
    wanted = Fraction.from_float(random.uniform(0.2, 5))
    errors = {ratio: abs(ratio - wanted) for ratio in map(wanted.limit_denominator, (10, 50, 200))}
    usable = [ratio for ratio, error in copy.deepcopy(errors).items() if error <= 0.1 and ratio != 1]
    return [(ratio.as_integer_ratio(), ratio // Fraction(1, 3), repr(ratio)) for ratio in usable]


SCENARIOS = [scale_recipe, split_bill, compound, choose_gears]
