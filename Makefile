PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python
MESSAGES := $(wildcard src/ra_msgs/*.* src/ra_msgs/*/*.msg src/ra_msgs/*/*.srv)
HAS_ROS := $(BIN)/python -c "import rclpy, ra_msgs.msg" 2>/dev/null

.PHONY: help setup demo gazebo test lint format worlds lock clean

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "make %-7s %s\n", $$1, $$2}' Makefile

setup: .venv/.python .venv/.ros ## Make .venv, with the `ra` command and all extras

demo: setup ## Play the indoor game on a ROS 2 graph
	@if $(HAS_ROS); then $(BIN)/ra run indoor --ros; else \
		echo "ROS 2 is not available here (see 'ra doctor'), so this game plays in-process."; \
		$(BIN)/ra run indoor; fi

gazebo: setup ## Get a Gazebo, build its plugin and play the indoor game in it
	$(BIN)/ra gazebo setup
	$(BIN)/ra run indoor --sim gazebo $$($(HAS_ROS) && echo --ros)

test: setup ## Run every test; DDS and Gazebo get a network of their own
	tests/run

lint: setup ## Check style, types and which package imports which
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

format: setup ## Format the code and apply ruff's fixes
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format

worlds: setup ## Write worlds/ anew from the bundled scenarios
	for name in indoor outdoor office buildings; do \
		$(BIN)/ra gazebo world $$name worlds/$$name.world && \
		$(BIN)/ra gazebo world $$name worlds/$$name.sdf --sim harmonic || exit; done

lock: $(BIN)/uv ## Pin what pyproject.toml asks for in requirements.lock
	$(BIN)/uv pip compile --quiet --universal --python-version 3.10 --all-extras \
		--no-header --no-annotate pyproject.toml --output-file requirements.lock

clean: ## Remove .venv and what colcon built; runs/ stays
	rm -rf .venv build install log dist

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 10) <= sys.version_info < (3, 15))' || \
		{ echo "Python 3.10 to 3.14 is needed: name one, as in 'make setup PYTHON=python3.12'."; exit 1; }
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check $$(grep '^uv==' requirements.lock)

.venv/.python: pyproject.toml requirements.lock | $(BIN)/uv
	@echo "Installing reach-avoid into .venv, which takes about a minute"
	@grep -v '^ros-' requirements.lock | $(INSTALL) --requirement - --editable .
	@touch $@

# The wheels would clash with a sourced ROS, and exist for Linux on x86-64 only.
.venv/.ros: requirements.lock $(MESSAGES) | .venv/.python
ifdef ROS_DISTRO
	@echo "ROS 2 $(ROS_DISTRO) is sourced: build ra_msgs with 'colcon build', and source install/setup.bash."
else ifneq ($(shell uname -sm),Linux x86_64)
	@echo "ROS 2 has no wheels for $(shell uname -sm). Everything but --ros works."
else
	@echo "Installing ROS 2 and building ra_msgs, which takes about a minute"
	@$(INSTALL) --requirement requirements.lock --reinstall-package ra-msgs src/ra_msgs && touch $@ || \
		echo "ROS 2 could not be installed; ra_msgs needs a C++ compiler and Python's headers. Everything but --ros works."
endif
