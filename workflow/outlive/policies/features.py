"""The features Φ_t of past returns on which an adjustment policy acts."""

import numpy as np

from outlive.core.arrays import Array
from outlive.policies.settings import Kernel, Solver
from outlive.qp.size import Size


def kernel_features(past: Array, landmarks: Array, window: int, sigma: float) -> Array:
    """Equation (13), (S, J), for the year after `past`, (S, t − 1, N), against `landmarks`, (J, T, N)."""
    end = past.shape[1]
    start = max(end - window, 0)
    ours = past[:, start:end].reshape(len(past), -1)
    theirs = landmarks[:, start:end].reshape(len(landmarks), -1)
    # −‖a − b‖² = 2 a·b − ‖a‖² − ‖b‖², as one matrix product.
    ours = np.column_stack([ours, np.einsum("ij,ij->i", ours, ours), np.ones(len(ours))])
    theirs = np.column_stack([2 * theirs, -np.ones(len(theirs)), -np.einsum("ij,ij->i", theirs, theirs)])
    exponent = ours @ (sigma / window * theirs.T)
    return np.exp(exponent, out=exponent)


def linear_features(past: Array, window: int) -> Array:
    """A constant, then the last `window` years' returns, newest first and 0 before year 1: (S, 1 + m N)."""
    recent = past[:, ::-1][:, :window].reshape(len(past), -1)
    features = np.zeros((len(past), 1 + window * past.shape[2]))
    features[:, 0], features[:, 1 : 1 + recent.shape[1]] = 1, recent
    return features


def program_size(
    policy: str, kernel: Kernel, solver: Solver, scenarios: int, years: int, assets: int
) -> Size:
    """The dimensions of a policy's program, without building anything."""
    if policy == "static":
        features = 0
    elif policy == "linear":
        features = 1 + kernel.window * assets
    else:
        features = min(kernel.landmarks or scenarios, scenarios)
    return Size(scenarios, years, assets, features, solver.name)
