"""The example must learn, as it is shipped."""

import re
import subprocess
import sys
import unittest
from pathlib import Path

EXAMPLE = Path(__file__).resolve().parents[3] / "src/python/examples/train_agent.py"


class ExampleTests(unittest.TestCase):
    def test_the_trained_agent_clearly_beats_its_untrained_self_and_the_rule(self) -> None:
        output = subprocess.check_output([sys.executable, EXAMPLE], text=True)

        savings = re.findall(r"it saves (-?\d+\.\d+), standard error (\d+\.\d+)", output)
        self.assertEqual([True, True], [float(saving) > 2 * float(error) for saving, error in savings], output)
