"""Trains a small PyTorch network to dispatch one tool group of the demo fab, where the rest goes by earliest due date.

It learns by evolution: two mirrored copies of the network meet the same seed, so their difference in reward is mostly signal.
"""

import argparse

import torch
from torch.nn.utils import parameters_to_vector, vector_to_parameters

from fabsched import FabEnv

FEATURES = ["operationSlack", "waiting", "stepTime", "nextQueue", "downstreamQueue", "shareDone"]
SIGMA = 0.3
FIRST_TEST_SEED = 1_000_000


def play(env: FabEnv, network: torch.nn.Module, seed: int) -> float:
    """The flow cost of one episode."""
    observation, _ = env.reset(seed=seed)
    while True:
        # Raw features range from shares to millions of seconds, so they must be normalised. Only the differences between
        # the lots can matter, so each feature is standardised over the lots of the decision.
        lots = observation["lots"][observation["mask"]]
        action = int(network(torch.from_numpy((lots - lots.mean(0)) / (lots.std(0) + 1e-6))).argmin())
        observation, _, terminated, truncated, info = env.step(action)
        if terminated or truncated:
            return float(info["result"]["flowCost"])


def train(env: FabEnv, network: torch.nn.Module, generations: int, pairs: int) -> None:
    weights = parameters_to_vector(network.parameters())
    optimiser = torch.optim.Adam([weights], lr=0.1)
    for generation in range(generations):
        noise = torch.randn(pairs, len(weights))
        costs = torch.zeros(pairs, 2)
        for pair in range(pairs):
            for side, sign in enumerate((1, -1)):
                vector_to_parameters(weights + sign * SIGMA * noise[pair], network.parameters())
                costs[pair, side] = play(env, network, seed=generation * pairs + pair)
        weights.grad = (costs[:, 0] - costs[:, 1]) @ noise / pairs
        optimiser.step()
        print(f"Generation {generation + 1}: flow cost {costs.mean():.2f}")
    vector_to_parameters(weights, network.parameters())


def test(env: FabEnv, network: torch.nn.Module, seeds: int) -> torch.Tensor:
    return torch.tensor([play(env, network, FIRST_TEST_SEED + seed) for seed in range(seeds)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--generations", type=int, default=15)
    parser.add_argument("--pairs", type=int, default=10)
    parser.add_argument("--days", type=float, default=20)
    parser.add_argument("--test-seeds", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0, help="for the first weights and the noise")
    options = parser.parse_args()

    torch.manual_seed(options.seed)
    torch.set_num_threads(1)
    torch.set_grad_enabled(False)
    network = torch.nn.Sequential(torch.nn.Linear(len(FEATURES), 4, bias=False), torch.nn.Tanh(), torch.nn.Linear(4, 1, bias=False))
    # All lots score alike at first, so the untrained agent takes slot 0, which is the rule.
    network[-1].weight.zero_()
    with FabEnv("demo", rule="edd", days=options.days, groups=["Stepper_Coarse"], features=FEATURES, snapshots=4) as env:
        before = test(env, network, options.test_seeds)
        train(env, network, options.generations, options.pairs)
        after = test(env, network, options.test_seeds)
    error = (before - after).std() / options.test_seeds ** 0.5
    print(f"On unseen seeds: the agent {after.mean():.2f}, edd {before.mean():.2f}; the difference has a standard error of {error:.2f}.")


if __name__ == "__main__":
    main()
