"""Whole-genome libraries whose molecules, adapters and barcodes a test chooses. Errors are the simulator's."""

import random
from collections import Counter

from porestream import OtuStream, Read, read_profile
from porestream.formats.genomes import reverse_complement


class Library:
    """A read's id is its species and a number."""

    def __init__(self, preset="r10", seed=1):
        self.rng, self.profile = random.Random(seed), read_profile(preset)
        self._errors, self._count = self.profile.error_model(), 0

    def bases(self, length):
        return self.rng.randbytes(length).translate(b"ACGT" * 64)

    def barcodes(self, count=1, head=150, tail=100):
        """Return pairs of what lies before and after a molecule. They have nothing in common."""
        return [(self.bases(head), self.bases(tail)) for _ in range(count)]

    def fragments(self, genome, depth, lengths, circular=True):
        """Cut a genome on both strands. `lengths` is a range, or a function. A long piece goes round a circle."""
        pieces, wanted = [], depth * len(genome)
        while wanted > 0:
            length = lengths() if callable(lengths) else self.rng.randint(*lengths)
            if circular:
                start = self.rng.randrange(len(genome))
                piece = genome[start : start + length]
                while len(piece) < length:
                    piece += genome[: length - len(piece)]
            else:
                start = self.rng.randrange(1 - length, len(genome))
                piece = genome[max(start, 0) : start + length]
            pieces.append(self._either_strand(piece))
            wanted -= len(piece)
        return pieces

    def reads(self, species, molecules, barcodes=((b"", b""),), turned=False):
        """Read each molecule between a pair of `barcodes`, with ragged outer ends. `turned` flips half the reads."""
        mean, maximum, deviation = self.profile.identity
        concentration = mean * (maximum - mean) / deviation**2 - 1
        templates = []
        for molecule in molecules:
            head, tail = self.rng.choice(barcodes)
            whole = head[self.rng.randrange(20) :] + molecule + tail[: len(tail) - self.rng.randrange(20)]
            share = self.rng.betavariate(concentration * mean / maximum, concentration * (1 - mean / maximum))
            template = self._either_strand(whole) if turned else whole
            templates.append((template, max(0.5, share * maximum / 100), self.rng.getrandbits(64)))
        first, self._count = self._count, self._count + len(templates)
        called = self._errors.sequence(templates)
        return [Read(f"{species}_{number}", *read) for number, read in enumerate(called, first)]

    def mix(self, *groups):
        reads = [read for group in groups for read in group]
        self.rng.shuffle(reads)
        return reads

    def _either_strand(self, bases):
        return reverse_complement(bases) if self.rng.random() < 0.5 else bases


def otus_of(reads, **options):
    """Return the OTUs, and for each species how many of its reads are in each OTU."""
    with OtuStream(**options) as stream:
        stream.add(reads)
        placed = {}
        for name, otu in stream.assignments():
            placed.setdefault(name.rpartition("_")[0], Counter())[otu] += 1
        return stream.otus(), placed
