PROFILE ?= standard
PYTHON ?= python3
# More overrides for reproduce, such as ARGS="n_jobs=2"; or the parts of the benchmark to run.
ARGS ?=

RUN := .venv/bin/python
READY := .venv/installed
STORE := tune=true tune.store=conf/tuned output=outputs/tune

.PHONY: reproduce arena test lint tune tune-arena bench figures

reproduce: $(READY)
	$(RUN) run.py experiment=all profile=$(PROFILE) $(ARGS)

arena: $(READY)
	$(RUN) run.py experiment=arena profile=$(PROFILE) n_jobs=-1 $(ARGS)

figures: $(READY)
	$(RUN) run.py task=report profile=$(PROFILE) $(ARGS)

test: $(READY)
	OMP_NUM_THREADS=1 $(RUN) -m pytest --numprocesses 2 --dist worksteal

lint: $(READY)
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy
	.venv/bin/lint-imports --no-cache --no-logo

tune: $(READY)
	$(RUN) run.py -m dataset=lpmc,nts_sample,swissmetro,synthetic $(STORE) $(ARGS)
	$(RUN) run.py dataset=synthetic model.by_alternative=true C=200 $(STORE) $(ARGS)
	$(RUN) run.py -m dataset=lpmc,nts_sample,swissmetro,synthetic model=tuned_xgboost tune.prune=true tune.widen=true $(STORE) $(ARGS)

# It runs the searches that are not stored. ARGS=tune.reuse=false runs them all.
tune-arena: $(READY)
	$(RUN) run.py experiment=arena n_jobs=-1 tune.store=conf/tuned/arena output=outputs/tune-arena $(ARGS)

bench: $(READY)
	$(RUN) -m scripts.bench $(ARGS)

# uv installs the pinned versions several times faster; pip serves where uv cannot.
$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(None if (3, 11) <= sys.version_info[:2] <= (3, 13) else "klrbench needs Python 3.11 to 3.13. Name one: make PYTHON=python3.12")'
	test -x $(RUN) || $(PYTHON) -m venv .venv
	$(RUN) -m pip install --quiet --constraint requirements.txt uv
	$(RUN) -m uv pip install --quiet --compile-bytecode --requirements requirements.txt \
		|| $(RUN) -m pip install --quiet --requirement requirements.txt
	$(RUN) -m pip install --quiet --no-deps --no-build-isolation --editable .
	$(RUN) -m scripts.compile
	touch $@
