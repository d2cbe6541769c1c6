# Every stage, on subsamples, to check that everything runs. Its numbers mean little.
name: quick
full_nts: true # false takes nts_sample even where nts can be had
max_rows: 1000
evals: 2
arena_evals: 2
search_all: false
seeds: [0]
landmark_seeds: [0, 1]
landmarks: [10, 30, 100]
exact_landmarks: [30, 100]
lbfgsb_iterations: 30
descent_iterations: 30
sgd_epochs: 5
decays: [0.0, 0.01]
refits: 3
# Added to every cell that has the option and does not set it.
overrides:
  C: 100
  model.n_estimators: 100
  tune.folds: 2
  spectrum.rows: [250, 500]
  theory.rows: 200
  theory.landmarks: [10, 30, 100]
