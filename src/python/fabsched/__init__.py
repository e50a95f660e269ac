"""A thin client of the fabsched command: an environment for agents, and studies as plain data."""

import importlib.util

from fabsched._command import FabSchedError, InputError
from fabsched._environment import FabEnv, Observation
from fabsched._studies import capacity, evaluate, forecast, shift

__all__ = ["FabEnv", "FabSchedError", "InputError", "Observation", "capacity", "evaluate", "forecast", "shift"]

if importlib.util.find_spec("gymnasium") is not None:
    from fabsched._gymnasium import register as _register

    _register()
