"""Needs $FABSCHED or the installed tool, and the package on the path. .ci/python sets both up."""

import os
import signal
import subprocess
import sys
import time
import unittest
from unittest import mock

import numpy as np

import fabsched
from fabsched import FabEnv, FabSchedError, InputError
from fabsched._command import words

SHORT = {"days": 5, "warmup": 10}


def play(env, seed, choose=lambda observation: 0):
    observation, _ = env.reset(seed=seed)
    rewards, over = [], False
    while not over:
        observation, reward, over, _, info = env.step(choose(observation))
        rewards.append(reward)
    return rewards, info


def last_slot(observation):
    return observation["mask"].sum() - 1


def is_running(process_id):
    try:
        with open(f"/proc/{process_id}/stat") as status:
            return status.read().rsplit(") ", 1)[1][0] != "Z"
    except OSError:
        return False


class EpisodeTests(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.env = FabEnv("demo", **SHORT)
        cls.addClassCleanup(cls.env.close)

    def test_always_taking_slot_0_is_the_rule(self):
        cases = [
            ("odd", {}),
            ("cr+wait+pm", {"maintenance_window": 0.2}),
            ("smt2020-lvhm", {"settle": 2, "lateness_weight": 3, "snapshots": 2}),
            ("mine", {"rules": {"mine": "nextQueue - waiting/hour"}, "model": "paper"}),
        ]
        for rule, options in cases:
            with self.subTest(rule), FabEnv("demo", rule, **SHORT, **options) as env:
                expected = fabsched.evaluate("demo", [rule], seeds=4, **SHORT, **options)["results"][0]["flowCost"]["values"]
                self.assertEqual(expected[2:], [play(env, seed)[1]["result"]["flowCost"] for seed in (2, 3)])

    def test_rewards_add_up_to_minus_the_cost_and_a_constant(self):
        (first, rule), (second, other) = play(self.env, 3), play(self.env, 3, last_slot)
        self.assertNotEqual(rule["result"]["flowCost"], other["result"]["flowCost"])
        self.assertAlmostEqual(sum(first) + rule["result"]["flowCost"], sum(second) + other["result"]["flowCost"], places=9)
        self.assertAlmostEqual(sum(first) + rule["result"]["flowCost"], rule["startCost"], places=9)

    def test_lots_fill_the_first_slots_in_the_rules_order(self):
        observation, _ = self.env.reset(seed=1)
        for _ in range(200):
            lots, mask = observation["lots"], observation["mask"]
            count = mask.sum()
            self.assertEqual((np.float32, (32, len(self.env.features)), np.bool_), (lots.dtype, lots.shape, mask.dtype))
            self.assertTrue(count >= 2 and mask[:count].all() and not lots[count:].any())
            self.assertTrue((np.diff(lots[:count, self.env.features.index("operationSlack")]) >= 0).all())
            observation, *_ = self.env.step(last_slot(observation))

    def test_the_lot_that_is_picked_starts(self):
        with FabEnv("demo", "fifo", groups=["CVD", "Pol*"], features=["timeToDue"], **SHORT) as env:
            _, info = play(env, 0, lambda observation: observation["lots"][observation["mask"], 0].argmin())
        rule = "if(toolGroup == 'CVD' or toolGroup == 'Polisher', timeToDue, -waiting)"
        typed = fabsched.evaluate("demo", ["mine", "fifo"], rules={"mine": rule}, seeds=1, **SHORT)["results"]
        self.assertEqual(typed[0]["flowCost"]["mean"], info["result"]["flowCost"])
        self.assertNotEqual(typed[1]["flowCost"]["mean"], info["result"]["flowCost"])

    def test_a_bad_action_raises_and_the_episode_goes_on(self):
        expected = play(self.env, 2)

        def first_a_bad_one(observation):
            for action, error in ((observation["mask"].sum(), ValueError), (-1, ValueError), (0.5, TypeError), (None, TypeError)):
                self.assertRaises(error, self.env.step, action)
            return 0

        self.assertEqual(expected, play(self.env, 2, first_a_bad_one))
        self.assertRaisesRegex(FabSchedError, "reset", self.env.step, 0)

    def test_a_reset_in_mid_episode_leaves_no_trace_and_seeds_follow_on(self):
        expected = play(self.env, 5)
        self.env.reset(seed=4)
        self.env.step(1)
        self.assertEqual(expected, play(self.env, None))

    def test_an_episode_without_a_choice_has_one_step(self):
        with FabEnv("demo", groups="Delay_1", **SHORT) as env:
            rewards, info = play(env, 2)
        self.assertEqual(([0], play(self.env, 2)[1]["result"]), (rewards, info["result"]))


class FailureTests(unittest.TestCase):
    def test_bad_input_has_the_commands_message(self):
        self.assertRaisesRegex(InputError, "did you mean 'Implanter'", FabEnv, "demo", groups=["Implantr"])
        self.assertRaisesRegex(InputError, "--seeds", fabsched.evaluate, "demo", sedes=3)

    def test_a_missing_command_is_named(self):
        with mock.patch.dict(os.environ, FABSCHED="'no such tool' --flag"):
            self.assertRaisesRegex(FabSchedError, "Cannot run 'no such tool'", FabEnv, "demo")

    def test_a_command_loses_its_quotes_and_keeps_its_backslashes_on_windows(self):
        cases = {
            r'"C:\Program Files\dotnet.exe" "D:\my tools\fab.dll"': [r"C:\Program Files\dotnet.exe", r"D:\my tools\fab.dll"],
            r"dotnet 'D:\my tools\fabsched.dll'": ["dotnet", r"D:\my tools\fabsched.dll"],
            r"dotnet C:\Users\O'Neil\fabsched.dll": ["dotnet", r"C:\Users\O'Neil\fabsched.dll"],
            r'dotnet run --project="\\server\my share" --': ["dotnet", "run", r"--project=\\server\my share", "--"],
            "": [],
        }
        for command, expected in cases.items():
            self.assertEqual(expected, words(command, windows=True))
        self.assertRaisesRegex(FabSchedError, "closing quotation", words, "dotnet 'fabsched.dll", windows=False)

    def test_a_dead_child_is_a_clear_error_and_a_reset_starts_another(self):
        with FabEnv("demo", **SHORT) as env:
            env.reset(seed=0)
            os.kill(env._pipe._process.pid, signal.SIGKILL)
            self.assertRaisesRegex(FabSchedError, "killed by signal 9", env.step, 0)
            self.assertIn("result", play(env, 0)[1])

    def test_a_busy_child_does_not_outlive_a_parent_that_is_killed(self):
        script = "from fabsched import *; env = FabEnv('demo', warmup=36000); print(env._pipe._process.pid, flush=True); env.reset()"
        with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
            child = int(parent.stdout.readline())
            time.sleep(0.2)
            parent.kill()
        deadline = time.monotonic() + 30
        while is_running(child) and time.monotonic() < deadline:
            time.sleep(0.05)
        self.assertFalse(is_running(child))
