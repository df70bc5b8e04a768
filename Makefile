PYTHON ?= python3
BIN := .venv/bin
CATALOGUE := config/locale/de/LC_MESSAGES/django

.PHONY: demo test bench lint translations

demo: .venv/requirements.installed
	$(BIN)/python manage.py demo

test: .venv/requirements-test.installed
	$(BIN)/python -m pytest -n auto --maxprocesses 4 -m "not services and not benchmark"

# Needs PostgreSQL and Redis.
bench: .venv/requirements-bench.installed
	DATABASE_URL=$${TEST_DATABASE_URL:-postgres://postgres@127.0.0.1:5432/netzentgelt_bench} \
	TEST_REDIS_URL=$${TEST_REDIS_URL:-redis://127.0.0.1:6379/0} \
	$(BIN)/python -m pytest -q -m benchmark tests/benchmarks $(ARGS)

lint: .venv/requirements-lint.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run

# Needs GNU gettext. Run it, translate what is new in the catalogue, and run it again.
translations: .venv/requirements.installed
	$(BIN)/python manage.py makemessages --locale de --no-obsolete --no-wrap --add-location file --ignore tests --ignore data --ignore demo-data
	grep -v '^"POT-Creation-Date:' $(CATALOGUE).po > $(CATALOGUE).tmp && mv $(CATALOGUE).tmp $(CATALOGUE).po
	msgfmt --output-file $(CATALOGUE).mo $(CATALOGUE).po

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/%.installed: %.txt requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r $<
	@touch $@
