"""Our exports in PyTorch itself, and the example. The authors' files are found through $FABSCHED_TEST_DATA."""

import json
import os
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import torch
from torch import nn

ROOT = Path(__file__).parents[2]
DATA = Path(os.environ.get("FABSCHED_TEST_DATA", ROOT.parent / "shared"))


def fabsched(*arguments):
    subprocess.run([*shlex.split(os.environ.get("FABSCHED", "fabsched")), *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)


class Network(nn.Module):
    """The network of docs/method.md, with the tensors of docs/policies.md."""

    def __init__(self, areas):
        super().__init__()
        self.normalizer, self.embedding, self.inner_net = nn.Module(), nn.Module(), nn.Module()
        self.normalizer.mean, self.normalizer.std = nn.Parameter(torch.empty(12)), nn.Parameter(torch.empty(12))
        self.embedding.embedding = nn.Parameter(torch.empty(areas, 12))
        self.inner_net.alpha, self.inner_net.beta = nn.Parameter(torch.empty(1)), nn.Parameter(torch.empty(1))
        self.inner_net.first_attention_head = nn.MultiheadAttention(12, 2, bias=False)
        self.inner_net.linear = nn.Sequential(nn.Linear(12, 16), nn.Tanh(), nn.Linear(16, 16), nn.Tanh(), nn.Linear(16, 1, bias=False))

    def forward(self, features, areas):
        net = self.inner_net
        x = net.alpha * ((features - self.normalizer.mean) / (self.normalizer.std + 0.001) + self.embedding.embedding[areas])
        return net.linear(x + net.beta * net.first_attention_head(x, x, x)[0])[:, 0]


class ExportTests(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def export(self, policy):
        fabsched("policy", "export", policy, "--out", self.folder / "weights.pt")
        return torch.load(self.folder / "weights.pt", weights_only=True)

    def test_an_exported_network_gives_the_published_scores(self):
        imported = self.folder / "policy.json"
        fabsched("policy", "import", DATA / "reference/authors-hvlm.pt", "--fab", DATA / "smt2020/hvlm", "--out", imported)
        published = json.loads((DATA / "reference/authors-hvlm-scores.json").read_text())
        network = Network(len(published["areaNames"]))
        network.load_state_dict(self.export(imported), strict=True)
        self.assertEqual(10, len(published["cases"]))
        for case in published["cases"]:
            scores = network(torch.tensor(case["features"]), torch.tensor(case["areas"]))
            torch.testing.assert_close(scores, torch.tensor(case["scores"]), atol=1e-5, rtol=0)

    def test_an_exported_formula_has_the_files_weights(self):
        policy = ROOT / "tests/Released/formula.json"
        self.assertTrue(torch.equal(torch.tensor([json.loads(policy.read_text())["weights"]]), self.export(policy)["linear.weight"]))


class ExampleTests(unittest.TestCase):
    def test_the_example_trains_and_reports(self):
        options = ["--generations=2", "--pairs=2", "--days=1", "--test-seeds=2"]
        output = subprocess.check_output([sys.executable, ROOT / "src/python/examples/train_agent.py", *options], text=True)
        self.assertRegex(output, r"(?s)Generation 2: .*the agent \d+\.\d+, edd \d+\.\d+")
