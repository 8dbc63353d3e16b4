"""Seeded random numbers inside kernels, the same on every machine."""

import numpy as np
from numpy.typing import NDArray

from symbet.core.kernels import kernel

Dice = NDArray[np.uint64]

# Knuth's MMIX linear congruential generator. Only its high bits are used.
_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)
_HALF = np.uint64(32)


def seeded_dice(seed: int) -> Dice:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64)


@kernel
def roll(dice: Dice, sides: int) -> int:
    """Return a number from 0 to ``sides - 1``."""
    dice[0] = dice[0] * _MULTIPLIER + _INCREMENT
    return int(np.int64((dice[0] >> _HALF) * np.uint64(sides) >> _HALF))
