"""Steps a second of an agent that always takes slot 0: python3 benchmarks/python/steps.py FAB."""

import sys
import time

from fabsched import FabEnv

STEPS = 100_000


def rate(env: FabEnv) -> float:
    env.reset(seed=0)
    start = time.perf_counter()
    for _ in range(STEPS):
        if env.step(0)[2]:
            env.reset()
    return STEPS / (time.perf_counter() - start)


with FabEnv(sys.argv[1], days=180) as environment:
    print("Steps a second, in three rounds:", ", ".join(f"{rate(environment):,.0f}" for _ in range(3)))
