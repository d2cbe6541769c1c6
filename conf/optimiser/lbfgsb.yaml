name: lbfgsb
iterations: ${profile.lbfgsb_iterations}
tol: 1.0e-12 # the relative decrease at which it stops; model.tol sets it too
