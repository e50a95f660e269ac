"""Needs Gymnasium and Stable-Baselines3, as well as the tool and the package. .ci/gymnasium sets them up."""

import unittest

import gymnasium
import numpy as np
from gymnasium.utils.env_checker import check_env as check_by_gymnasium
from stable_baselines3 import PPO
from stable_baselines3.common.env_checker import check_env as check_by_stable_baselines
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.vec_env import SubprocVecEnv, VecNormalize

from fabsched import FabEnv, InputError

ID = "fabsched/Fab-v0"
SHORT = {"days": 1, "warmup": 10}


def play(env: gymnasium.Env, seed: int, action: int) -> float:
    env.reset(seed=seed)
    while True:
        _, _, terminated, _, info = env.step(action)
        if terminated:
            return info["result"]["flowCost"]


class GymnasiumTests(unittest.TestCase):
    @classmethod
    def setUpClass(cls) -> None:
        cls.env = gymnasium.make(ID, slots=256, **SHORT)
        cls.addClassCleanup(cls.env.close)

    def test_both_checkers_pass(self) -> None:
        with gymnasium.make(ID, fab="demo", rule="cr", groups=["Stepper*"], **SHORT) as env:
            check_by_stable_baselines(env)
            check_by_gymnasium(env.unwrapped)

    def test_an_empty_slot_is_the_rules_choice_here_and_still_an_error_in_fab_env(self) -> None:
        with FabEnv("demo", slots=256, **SHORT) as plain:
            self.assertEqual(play(plain, 3, action=0), play(self.env, 3, action=255))
            self.assertRaises(InputError, play, plain, 3, action=255)
        self.assertNotEqual(play(self.env, 3, action=0), play(self.env, 3, action=1))
        self.assertRaises(InputError, play, self.env, 3, action=256)

    def test_the_mask_in_info_suits_sampling(self) -> None:
        observation, info = self.env.reset(seed=1)
        terminated = False
        while not terminated:
            np.testing.assert_array_equal(observation["mask"].astype(np.int8), info["action_mask"], strict=True)
            action = self.env.action_space.sample(info["action_mask"])
            self.assertTrue(observation["mask"][action])
            observation, _, terminated, _, info = self.env.step(action)
        self.assertFalse(info["action_mask"].any())

    def test_workers_never_meet_each_others_seeds_and_one_seed_replays_them_all(self) -> None:
        workers = gymnasium.make_vec(ID, num_envs=2, vectorization_mode="async", **SHORT)
        self.addCleanup(workers.close)

        def seeds() -> list[int]:
            return [int(seed) for first in (0, None, None, None) for seed in workers.reset(seed=first)[1]["seed"]]

        met = seeds()
        self.assertEqual(([0, 1], 8), (met[:2], len(set(met))))
        self.assertEqual(met, seeds())

    def test_first_seed_stands_for_the_seed_of_the_first_reset(self) -> None:
        with gymnasium.make(ID, first_seed=7, **SHORT) as env:
            self.assertEqual([self.env.reset(seed=seed)[1]["seed"] for seed in (7, None)], [env.reset()[1]["seed"] for _ in range(2)])

    def test_stable_baselines_trains_on_workers_in_other_processes(self) -> None:
        workers = make_vec_env(f"fabsched:{ID}", n_envs=2, seed=0, env_kwargs=SHORT, vec_env_cls=SubprocVecEnv)
        self.addCleanup(workers.close)

        agent = PPO("MultiInputPolicy", VecNormalize(workers, norm_obs_keys=["lots"]), n_steps=512, n_epochs=1).learn(1_024)

        self.assertGreater(len(agent.ep_info_buffer), 0)
        self.assertTrue(all(weights.isfinite().all() for weights in agent.policy.parameters()))
