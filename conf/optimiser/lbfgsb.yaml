name: lbfgsb
iterations: ${profile.lbfgsb_iterations}
tol: 1.0e-12
