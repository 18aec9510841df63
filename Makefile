# demo, lint, bench and the test targets set up an environment of their own in VENV.
# OCR-D's customary targets (deps, install, ...) work on the active one.

PYTHON ?= python3
PIP ?= $(PYTHON) -m pip
VENV ?= .venv
LOWEST_VENV ?= $(VENV)-lowest
CORPUS ?=
PYTEST_ARGS ?=
MONGOD ?= mongod
TORCH ?= torch==2.13.0
BIOME = 2.6.11
DOCKER_BASE_IMAGE ?= docker.io/ocrd/core:v3.13.0
DOCKER_TAG ?= ocrd/manulines

RUN = PATH="$(abspath $(VENV))/bin:$$PATH"
LOWEST_UV = $(LOWEST_VENV)/bin/uv pip
LOWEST_PYTHON = --python $(LOWEST_VENV)/bin/python
SUDO = $(if $(filter 0,$(shell id -u)),,sudo)
APT_INSTALL = $(SUDO) apt-get update -qq && \
	$(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends
# Without these, glibc returns each step's arrays to the system, and a step waits for them again.
# Huge pages make a step faster still.
KEEP_MEMORY = MALLOC_TRIM_THRESHOLD_=2000000000 MALLOC_MMAP_THRESHOLD_=2000000000 GLIBC_TUNABLES=glibc.malloc.hugetlb=1
FIND_TESSDATA = dirname "$$(dpkg -L tesseract-ocr-eng | grep 'eng.traineddata$$')"

.PHONY: help demo test lint bench bench-review model deps-model deps-train docs test-corpus test-chains test-network test-lowest deps deps-test deps-ubuntu install install-dev build docker

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' Makefile | awk -F'|' '{ printf "  %-14s%s\n", $$1, $$2 }'

demo: $(VENV)/.test ## Segment a sample workspace, and write a report on sample pages to demo/
	$(RUN) python tools/sample_workspace.py demo/workspace
	$(RUN) ocrd-manulines-segment -m demo/workspace/mets.xml -I OCR-D-IMG -O OCR-D-SEG --overwrite
	@$(RUN) manulines demo -o demo/report

test: $(VENV)/.test ## Run the tests
	$(RUN) pytest -q -n auto --maxprocesses 8 $(PYTEST_ARGS)

lint: $(VENV)/.test $(VENV)/.biome-$(BIOME) ## Check style, JavaScript, types, layers, ocrd-tool.json and the generated docs
	$(RUN) ruff check .
	$(VENV)/node_modules/.bin/biome ci --error-on-warnings --colors=off .
	$(RUN) mypy
	$(RUN) lint-imports --no-cache
	$(RUN) ocrd ocrd-tool ocrd-tool.json validate | awk '1; /valid="true"/ { ok = 1 } END { exit !ok }'  # its own status is always 0
	$(RUN) python tools/parameters_doc.py | diff docs/parameters.md - || { echo "Run: make docs"; exit 1; }

bench: $(VENV)/.test ## Measure accuracy, time and memory on CORPUS=DIR (KRAKEN=1 adds kraken, SIZE=1 large pages, EXPORT=1 line images)
	$(if $(CORPUS)$(filter 1,$(SIZE) $(EXPORT)),,$(error Give a folder of images with PAGE truth: make bench CORPUS=DIR))
	$(RUN) python -m tools.benchmark $(if $(CORPUS),"$(CORPUS)") \
		$(if $(filter 1,$(KRAKEN)),--kraken) $(if $(filter 1,$(SIZE)),--size) $(if $(filter 1,$(EXPORT)),--export) $(BENCH_ARGS)

bench-review: $(VENV)/.test ## Measure the speed of the editor, or with CORPUS=DIR how its strokes settle
	$(RUN) python -m tools.benchmark.editor $(CORPUS)

model: deps-train deps-model ## Train the shipped weights anew on CORPUS=DIR; it takes about 20 minutes, and goes on where it stopped
	$(if $(CORPUS),,$(error Give the folder that holds pages.tsv and train/: make model CORPUS=DIR))
	$(RUN) $(KEEP_MEMORY) python -m tools.recipe "$(CORPUS)" $(MODEL_ARGS)

docs: ## Write docs/parameters.md from ocrd-tool.json
	$(PYTHON) tools/parameters_doc.py > docs/parameters.md

test-corpus: $(VENV)/.test ## Hold the methods to their floors on the real pages in ../shared/corpus
	$(RUN) pytest -q -n auto --maxprocesses 8 -m corpus $(PYTEST_ARGS)

test-chains: $(VENV)/.test-chains ## Run the workflows of docs/workflows.md with the real tools
	[ -n "$$TESSDATA_PREFIX" ] || dpkg -s tesseract-ocr-eng >/dev/null 2>&1 || { $(APT_INSTALL) tesseract-ocr-eng; }
	TESSDATA_PREFIX="$${TESSDATA_PREFIX:-$$($(FIND_TESSDATA))}" $(RUN) \
		pytest -q -m chains tests/processors/test_chains.py $(PYTEST_ARGS)

# Debian starts RabbitMQ on all interfaces when it is installed, unless a policy forbids that, as in containers.
test-network: $(VENV)/.test-network ## Run a workflow through OCR-D's Processing Server, on loopback (MONGOD=FILE)
	command -v "$(MONGOD)" >/dev/null || { echo "Install MongoDB, as with: micromamba create -p DIR -c conda-forge mongodb"; \
		echo "Then run: make test-network MONGOD=DIR/bin/mongod"; exit 1; }
	dpkg -s rabbitmq-server >/dev/null 2>&1 || [ -x /usr/sbin/policy-rc.d ] || \
		{ echo "Install rabbitmq-server first, and disable its service: the test starts its own."; exit 1; }
	dpkg -s rabbitmq-server >/dev/null 2>&1 || { $(APT_INSTALL) rabbitmq-server; }
	MONGOD="$$(realpath "$$(command -v "$(MONGOD)")")" $(RUN) \
		pytest -q -m network tests/processors/test_processing_server.py $(PYTEST_ARGS)

# uv picks the lowest versions for the package alone, so that the test tools stay current.
test-lowest: ## Run the tests with each dependency at its lower bound
	[ -x $(LOWEST_VENV)/bin/pip ] || $(PYTHON) -m venv $(LOWEST_VENV)
	$(LOWEST_VENV)/bin/pip install -q --disable-pip-version-check uv
	$(LOWEST_UV) compile -q $(LOWEST_PYTHON) --resolution lowest-direct --only-binary numpy,scipy pyproject.toml > $(LOWEST_VENV)/lowest.txt
	$(LOWEST_UV) install -q $(LOWEST_PYTHON) -c $(LOWEST_VENV)/lowest.txt -e ".[test]"
	PATH="$(abspath $(LOWEST_VENV))/bin:$$PATH" pytest -q $(PYTEST_ARGS)

# Each of these files marks that the environment holds the package with the extra of that name.
$(VENV)/.test $(VENV)/.test-chains $(VENV)/.test-network: pyproject.toml
	[ -x $(VENV)/bin/pip ] || $(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install -q --disable-pip-version-check -e ".[$(@F:.%=%)]"
	touch $@

$(VENV)/.biome-$(BIOME): | $(VENV)/.test
	command -v npm >/dev/null || { echo "The linter for JavaScript needs npm. Run: make deps-ubuntu"; exit 1; }
	npm install --silent --no-audit --no-fund --no-save --prefix $(VENV) @biomejs/biome@$(BIOME)
	touch $@

deps: ## Install the dependencies
	sed -n '/^dependencies/,/^]/s/^ *"\(.*\)",/\1/p' pyproject.toml | $(PIP) install -r /dev/stdin

deps-test: ## Install the package for editing, with what the tests need
	$(PIP) install -e ".[test]"

deps-train: $(VENV)/.test ## Add the extra `train` to VENV, which the tests of training need
	$(VENV)/bin/python -m pip install -q --disable-pip-version-check "$(TORCH)" -e ".[train]"

deps-model: ## Install the fonts of the generated training pages
	dpkg -s $$(cat tools/recipe/packages.txt) >/dev/null 2>&1 || { $(APT_INSTALL) $$(cat tools/recipe/packages.txt); }

deps-ubuntu: ## Install browsers and Tesseract for the tests, and npm for lint (the package itself needs no system package)
	command -v tesseract >/dev/null || { $(APT_INSTALL) tesseract-ocr tesseract-ocr-eng; }
	command -v chromium >/dev/null && command -v chromedriver >/dev/null || { $(APT_INSTALL) chromium chromium-driver; }
	command -v firefox-esr >/dev/null || command -v firefox >/dev/null || { $(APT_INSTALL) firefox-esr; }
	command -v npm >/dev/null || { $(APT_INSTALL) npm; }

install: ## Install the package
	$(PIP) install .

install-dev: ## Install the package for editing
	$(PIP) install -e .

build: ## Build a wheel and a source archive in dist/
	$(PIP) install build
	$(PYTHON) -m build

docker: ## Build the Docker image
	docker build --build-arg DOCKER_BASE_IMAGE=$(DOCKER_BASE_IMAGE) \
		--build-arg VCS_REF=$$(git rev-parse --short HEAD) \
		--build-arg BUILD_DATE=$$(date -u +%Y-%m-%dT%H:%M:%SZ) -t $(DOCKER_TAG) .
