# The full data, with stored hyperparameters and short optimiser runs.
name: standard
full_nts: true # false takes nts_sample even where nts can be had
max_rows: null
evals: 40
arena_evals: 20
search_all: false
boosting_search_rows: 21000 # where no search is stored
seeds: [0, 1, 2]
landmark_seeds: [0, 1, 2]
landmarks: [10, 30, 100, 300, 500, 1000]
exact_landmarks: [100, 500, 1000, 2000]
lbfgsb_iterations: 300 # the same as the others get
descent_iterations: 300
sgd_epochs: 15
decays: [0.0, 0.01]
refits: 20
overrides: {}
