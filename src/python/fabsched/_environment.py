"""A fab as an environment, with Gymnasium's reset and step."""

import json
import operator
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, SupportsIndex, TypedDict

import numpy as np
from numpy.typing import NDArray

from fabsched._command import FabSchedError, InputError, Path
from fabsched._pipe import ACT, DECISION, RESET, Pipe, Reply

try:
    import gymnasium
except ImportError:
    gymnasium = None

if TYPE_CHECKING or gymnasium is None:
    class _Env:
        """Stands in for gymnasium.Env."""

        def reset(self, *, seed: int | None = None) -> Any:
            pass
else:
    _Env = gymnasium.Env

LARGEST_SEED = 10**15


class Observation(TypedDict):
    lots: NDArray[np.float32]
    """[slots, features], in raw units. Lots fill the first slots in the rule's order, and the rest are zero."""

    mask: NDArray[np.bool_]
    """[slots]: which are actions."""


class FabEnv(_Env):
    """An episode is a rollout of 'fabsched evaluate'. A step picks the lot that a tool starts, where there is a choice.

    rule: the dispatcher that makes all other decisions and orders the slots, so that always taking 0 is the rule.
    groups: the tool groups in which the agent decides; by default all.
    slots: the most lots that it sees at once.
    features: what it sees of each; by default all that 'fabsched features' lists for the score.
    options: flags of 'fabsched evaluate', such as warmup=100 or maintenance_window=0.1.
    """

    def __init__(
        self,
        fab: Path,
        rule: Path = "odd",
        days: float = 60,
        groups: str | Sequence[str] | None = None,
        *,
        slots: int = 32,
        features: Sequence[str] | None = None,
        first_seed: int = 0,
        **options: object,
    ) -> None:
        if groups is not None and len(groups) == 0:
            raise InputError("groups must name a tool group, or be None for all.")
        self._fab = fab
        self._options = dict(options, dispatcher=rule, days=days, groups=groups, slots=slots, features=features)
        self._pipe = Pipe(fab, self._options)
        self._next_seed = first_seed
        self._lots = 0
        self._only_reply: Reply | None = None
        self.slots: int = self._pipe.greeting["slots"]
        self.features: list[str] = self._pipe.greeting["features"]
        self.tool_groups: list[str] = self._pipe.greeting["toolGroups"]
        self._shape = (self.slots, len(self.features))
        self._masks = np.tri(self.slots + 1, self.slots, -1, dtype=np.bool_)
        if gymnasium is not None:
            lots = gymnasium.spaces.Box(-np.inf, np.inf, self._shape, np.float32)
            self.observation_space = gymnasium.spaces.Dict({"lots": lots, "mask": gymnasium.spaces.Box(0, 1, (self.slots,), np.bool_)})
            self.action_space = gymnasium.spaces.Discrete(self.slots)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Observation, dict[str, Any]]:
        """Begins the rollout that 'evaluate' runs on this seed. Without one, it takes the seed after the last."""
        chosen = self._next_seed if seed is None else operator.index(seed)
        if not 0 <= chosen <= LARGEST_SEED:
            raise InputError(f"seed must be from 0 to 10^15, not {chosen}.")
        super().reset(seed=None if seed is None else chosen)
        return self._begin(chosen)

    def step(self, action: SupportsIndex) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Starts the lot in that slot. A bad action raises an exception and changes nothing."""
        slot = operator.index(action)
        if not 0 <= slot < self._lots:
            if self._lots == 0:
                raise FabSchedError("No episode is under way. Call reset first.")
            raise InputError(f"The action must be a slot that holds a lot, from 0 to {self._lots - 1}, not {slot}.")
        self._lots = 0
        kind, group, day, reward, body = self._only_reply or self._pipe.ask(ACT, slot)
        if kind == DECISION:
            return self._observe(body), reward, False, False, {"toolGroup": self.tool_groups[group], "day": day}

        # The last reward values the unfinished lots, so nothing is left to estimate: the episode is terminated, not truncated.
        return self._observe(b""), reward, True, False, json.loads(body)

    def action_masks(self) -> NDArray[np.bool_]:
        """The mask of the last observation, under the name that libraries of masked agents look for."""
        mask: NDArray[np.bool_] = self._masks[self._lots].copy()
        return mask

    def close(self) -> None:
        """Ends the child process. A later reset starts another."""
        self._lots = 0
        self._pipe.close()

    def __enter__(self) -> "FabEnv":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _begin(self, seed: int) -> tuple[Observation, dict[str, Any]]:
        if not self._pipe.is_open:
            self._pipe = Pipe(self._fab, self._options)
        self._next_seed, self._lots, self._only_reply = seed + 1, 0, None
        reply = kind, group, day, _, body = self._pipe.ask(RESET, seed)
        if kind == DECISION:
            return self._observe(body), {"seed": seed, "toolGroup": self.tool_groups[group], "day": day}

        # The rollout held no choice. Every episode has a step, so this one gets an empty lot to pick.
        self._only_reply = reply
        return self._observe(bytes(4 * len(self.features))), {"seed": seed}

    def _observe(self, rows: bytes) -> Observation:
        row_bytes = 4 * self._shape[1]
        self._lots = len(rows) // row_bytes
        lots = bytearray(self.slots * row_bytes)
        lots[:len(rows)] = rows
        return {"lots": np.ndarray(self._shape, np.float32, lots), "mask": self._masks[self._lots].copy()}
