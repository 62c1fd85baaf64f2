# The same, from initial weights that a particle swarm finds (Li)
defaults: [momentum, _self_]
name: pso
swarm: {particles: 100, iterations: 2000}
