"""The environment 'fabsched/Fab-v0', which keeps the conventions that Gymnasium's tools rely on."""

import operator
from typing import Any, SupportsIndex

import gymnasium
import numpy as np

from fabsched._environment import LARGEST_SEED, FabEnv, Observation

ID = "fabsched/Fab-v0"


class GymnasiumFabEnv(FabEnv):
    """FabEnv, with the same arguments, for agents that sample any action and for vectors of environments.

    An empty slot stands for the rule's choice. A reset without a seed draws one from np_random. info has an int8 action_mask.
    """

    np_random: np.random.Generator

    def __init__(self, *arguments: Any, first_seed: int | None = None, render_mode: str | None = None, **options: Any) -> None:
        # Nothing is drawn, but Stable-Baselines3 asks every environment for a render_mode.
        super().__init__(*arguments, **options)
        self._first_seed = first_seed

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Observation, dict[str, Any]]:
        """Begins the rollout that 'evaluate' runs on this seed, which also decides the seeds of later episodes."""
        seed, self._first_seed = self._first_seed if seed is None else seed, None
        observation, info = self._begin(int(self.np_random.integers(LARGEST_SEED))) if seed is None else super().reset(seed=seed)
        return observation, self._with_mask(info)

    def step(self, action: SupportsIndex) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Starts the lot in that slot, or the rule's first lot if the slot is empty."""
        slot = operator.index(action)
        observation, reward, terminated, truncated, info = super().step(0 if self._lots <= slot < self.slots else slot)
        return observation, reward, terminated, truncated, self._with_mask(info)

    def _with_mask(self, info: dict[str, Any]) -> dict[str, Any]:
        # Discrete.sample takes a mask of no other type.
        return {**info, "action_mask": self.action_masks().astype(np.int8)}


def register() -> None:
    gymnasium.register(ID, f"{__name__}:{GymnasiumFabEnv.__name__}", kwargs={"fab": "demo"})
