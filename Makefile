PROFILE ?= standard
# More overrides for reproduce, such as ARGS="n_jobs=1"; or the parts of the benchmark to run.
ARGS ?=

ifeq ($(OS),Windows_NT)
PYTHON ?= py
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif
RUN := $(BIN)/python
READY := .venv/installed
STORE := tune=true tune.store=conf/tuned output=outputs/tune

.PHONY: reproduce studies exact arena panels values test test-manual lint docs examples tune tune-arena bench figures

reproduce: $(READY)
	$(RUN) run.py experiment=paper profile=$(PROFILE) n_jobs=-1 $(ARGS)

studies: $(READY)
	$(RUN) run.py experiment=studies profile=$(PROFILE) n_jobs=-1 $(ARGS)

exact: $(READY)
	$(RUN) run.py experiment=exact profile=$(PROFILE) n_jobs=-1 $(ARGS)

arena: $(READY)
	$(RUN) run.py experiment=arena profile=$(PROFILE) n_jobs=-1 $(ARGS)

panels: $(READY)
	$(RUN) run.py experiment=panels profile=$(PROFILE) n_jobs=-1 $(ARGS)

values: $(READY)
	$(RUN) -m scripts.known_truths $(ARGS)

figures: $(READY)
	$(RUN) run.py task=report profile=$(PROFILE) $(ARGS)

test test-manual: export OMP_NUM_THREADS = 1
# The pinned JAX then compiles Biogeme's models sooner. Other versions may not know the flag.
test: export XLA_FLAGS = --xla_cpu_use_fusion_emitters=false
test: $(READY)
	$(RUN) -m pytest --numprocesses 2 --dist worksteal -m "not manual"

# Each page's examples must run, and print what the page shows.
test-manual: $(READY)
	$(RUN) -m pytest -m manual tests/test_manual.py

lint: $(READY)
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy
	$(BIN)/lint-imports --no-cache --no-logo

# The manual as a site, with the API reference. Any warning fails it.
docs: $(READY)
	$(RUN) -m sphinx --quiet --fresh-env --fail-on-warning --conf-dir docs . outputs/manual
	@echo Wrote outputs/manual/index.html

# It runs the manual's examples, and writes their outputs into its pages.
examples: $(READY)
	$(RUN) -m scripts.manual $(ARGS)

tune: $(READY)
	$(RUN) run.py -m dataset=lpmc,nts,swissmetro,synthetic $(STORE) $(ARGS)
	$(RUN) run.py dataset=synthetic model.by_alternative=true C=200 $(STORE) $(ARGS)
	$(RUN) run.py -m dataset=lpmc,nts,swissmetro,synthetic model=tuned_xgboost tune.prune=true tune.widen=true $(STORE) $(ARGS)

# It runs the searches that are not stored. ARGS=tune.reuse=false runs them all.
tune-arena: $(READY)
	$(RUN) run.py experiment=arena n_jobs=-1 tune.store=conf/tuned/arena output=outputs/tune-arena $(ARGS)
	$(RUN) run.py experiment=panels n_jobs=-1 tune.store=conf/tuned/arena output=outputs/tune-panels $(ARGS)

bench: $(READY)
	$(RUN) -m scripts.bench $(ARGS)

$(READY): requirements.txt pyproject.toml
	$(PYTHON) scripts/install.py
