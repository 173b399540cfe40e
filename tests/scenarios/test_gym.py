import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import heatfmu.scenarios.gym  # noqa: F401


@pytest.fixture
def env():
    with gymnasium.make("heatfmu/Greenhouse-v0", days=0.25) as env:
        yield env


def episode(env, seed):
    observation, info = env.reset(seed=seed)
    env.action_space.seed(seed)
    observations, rewards, truncated = [observation], [], False
    while not truncated:
        observation, reward, _, truncated, last = env.step(env.action_space.sample())
        observations.append(observation)
        rewards.append(reward)
    return info["start"], np.array(observations).tolist(), rewards, last["kpi"]


@pytest.mark.filterwarnings("error")
def test_gymnasiums_own_check_passes(env):
    check_env(env.unwrapped)


def test_the_seed_fixes_the_start_day_and_the_episode(env):
    first, other = episode(env, 1), episode(env, 2)
    assert episode(env, 1) == first
    assert first[0] != other[0]


def test_the_rewards_add_up_to_the_priced_scores(env):
    _, observations, rewards, kpi = episode(env, 3)
    assert len(rewards) == 72
    assert np.abs(observations).max() < 3
    assert -sum(rewards) == pytest.approx(
        kpi["cost"] + 5 * kpi["kelvin_hours_outside_band"] + 0.5 * kpi["hours_too_humid"]
    )
