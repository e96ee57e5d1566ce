"""Random genomes whose plasmids share backbones and repeats, with each other and with the chromosome."""

import random
from string import ascii_uppercase

from toy_graphs import Toy


def random_plasmids(seed):
    """A chromosome and two to five plasmids of uneven copy numbers. No two have the same segments."""
    rng, names, lengths = random.Random(seed), iter(ascii_uppercase), {}

    def new(least, most):
        name = next(names)
        lengths[name] = rng.randint(least, most)
        return name

    def either_strand(name):
        return rng.choice((name, name.lower()))

    repeats = [new(400, 1800) for _ in range(rng.randint(0, 2))]
    backbones = [[new(1100, 4000) for _ in range(rng.choice((1, 1, 2)))] for _ in range(rng.randint(1, 2))]
    chromosome = "".join(new(10_000, 14_000) + either_strand(rng.choice(repeats)) for _ in repeats) or new(
        12_000, 14_000
    )
    circles, inserts = {chromosome: 1}, []
    size = rng.choice((300, 900, 2500))
    for _ in range(rng.randint(2, 5)):
        circle = ""
        for part in rng.choice(backbones):
            # Inserts of about one size make plasmids that their length cannot tell apart.
            if inserts and rng.random() < 0.2:
                circle += part + rng.choice(inserts)
            else:
                inserts.append(new(size - 60, size + 60) if rng.random() < 0.6 else new(150, 6000))
                circle += part + inserts[-1]
            if repeats and rng.random() < 0.25:
                circle += either_strand(rng.choice(repeats))
        if all(set(circle.upper()) != set(other.upper()) for other in circles):
            circles[circle] = rng.choice((1, 1, 2, 3, 5, 10)) * rng.uniform(0.8, 1.2)
    used = set("".join(circles).upper())
    toy = Toy(circles, {name: length for name, length in lengths.items() if name in used})
    # An assembler's depths are a little off.
    for name in sorted(used):
        toy.depths[name] *= rng.gauss(1, 0.05)
    return toy
