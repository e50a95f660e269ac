"""The example must learn, as it is shipped."""

import re
import subprocess
import sys
import unittest
from pathlib import Path

EXAMPLE = Path(__file__).resolve().parents[3] / "src/python/examples/train_agent.py"


class ExampleTests(unittest.TestCase):
    def test_the_trained_agent_clearly_beats_the_rule_that_it_began_as(self) -> None:
        output = subprocess.check_output([sys.executable, EXAMPLE], text=True)

        agent, rule, error = map(float, re.findall(r"\d+\.\d+", output.splitlines()[-1]))
        self.assertGreater(rule - agent, 2 * error, output)
