"""Particle swarm optimisation with falling inertia."""

from collections.abc import Callable

import numpy as np

from semgx.core.arrays import Array
from semgx.models.trainers import Swarm

TOP_SPEED = 0.2  # of the bound, for each move


def minimise(
    cost: Callable[[Array], Array],
    dimensions: int,
    swarm: Swarm,
    generator: np.random.Generator,
    goal: float = -np.inf,
) -> Array:
    """The best place found. `cost` scores all particles at once: (particles, dimensions) in."""
    shape, limit = (swarm.particles, dimensions), TOP_SPEED * swarm.bound
    places = generator.uniform(-swarm.bound, swarm.bound, shape).astype(np.float32)
    speeds = generator.uniform(-limit, limit, shape).astype(np.float32)
    best_places, best_costs = places.copy(), cost(places)
    for inertia in np.linspace(swarm.first_inertia, swarm.last_inertia, swarm.iterations).tolist():
        leader = best_costs.argmin()
        if best_costs[leader] <= goal:
            break
        own, social = generator.random((2, *shape), dtype=np.float32)
        speeds *= inertia
        speeds += swarm.own_factor * own * (best_places - places)
        speeds += swarm.social_factor * social * (best_places[leader] - places)
        places += speeds.clip(-limit, limit, out=speeds)
        costs = cost(places.clip(-swarm.bound, swarm.bound, out=places))
        better = costs < best_costs
        best_places[better], best_costs[better] = places[better], costs[better]
    best: Array = best_places[best_costs.argmin()]
    return best
