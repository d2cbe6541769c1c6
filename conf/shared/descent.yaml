# @package optimiser
iterations: ${profile.descent_iterations}
learning_rate: null # a number, a list to search, or null for a grid scaled to the problem
decay: ${profile.decays} # a number, or a list to search
schedule: time # time, step or exponential
step_every: 100
