title: Values of time, elasticities and forecasts
datasets: [synthetic, lpmc]
added: [{set: {task: behaviour, behaviour.values: true, behaviour.refits: 0}, seconds: 20}]
cells:
  # Refitting for the bootstrap is kept to the model that fits in about a second.
  - set: {task: behaviour, behaviour.values: true, model: kmeans_nystrom, hyperparameters: tuned, behaviour.refits: "${profile.refits}"}
    variant: γ and λ tuned
    seconds: 45
  - set: {task: behaviour, behaviour.values: true, model: [mnl, adaptive_klr, mlp], behaviour.refits: 0}
    seconds: 20
  - set: {task: behaviour, behaviour.values: true, model: utility_klr}
    needs: terms
    seconds: 40
  - set: {task: behaviour, behaviour.values: true, model: [mnl, adaptive_klr, utility_klr], behaviour.refits: 0}
    datasets: [synthetic_routes]
    needs: terms
    seconds: 25
  - set: {task: behaviour, behaviour.values: true, model: tuned_xgboost, behaviour.refits: 0}
    datasets: [lpmc]
    seconds: 190
  - set: {task: behaviour, behaviour.values: true, model: xgboost, behaviour.refits: 0}
    datasets: [synthetic]
    seconds: 200
  - set: {task: behaviour, behaviour.values: true, model: kmeans_nystrom, model.by_alternative: true, C: 200, hyperparameters: default, behaviour.refits: 0}
    datasets: [lpmc]
    variant: by alternative
    needs: utilities
    seconds: 8
  - set: {task: behaviour, behaviour.values: true, model: kmeans_nystrom, model.by_alternative: true, C: 200, hyperparameters: tuned, behaviour.refits: 0}
    datasets: [synthetic]
    variant: by alternative, tuned
    needs: utilities
