name: auto # the fast solver
