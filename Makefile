# Each target installs what it needs first; scripts/python says where.
# ARGS goes to pytest or to the benchmarks, as in: make bench ARGS="speed --only Berlin"

.PHONY: demo test bounds coverage bench lint docs figures test-debian-13

demo:
	@scripts/python examples/first_route.py

test:
	@EXTRAS=test scripts/python -m pytest -n auto --maxprocesses 4 --dist worksteal -m "not slow" $(ARGS)

# Kernels check no bounds unless told to, and such a build needs its own cache.
bounds:
	@EXTRAS=test NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(CURDIR)/build/checked-kernels \
		scripts/python -m pytest -q -p no:cacheprovider -m "not slow" \
		$(or $(ARGS),tests/api tests/detours tests/engine tests/transit/test_line_search.py)

# The kernels' lines count only with the JIT off, and then conftest.py skips the large
# searches. So a second run, with the JIT on, reaches the rest.
COVERED = scripts/python -m coverage run -m pytest -q -rfE -n auto --dist worksteal -m "not slow" $(ARGS)
coverage: export EXTRAS=test,dev
coverage:
	@scripts/python -m coverage erase
	NUMBA_DISABLE_JIT=1 KCSP_SEEDS=10 $(COVERED) tests/api tests/detours tests/engine tests/transit
	$(COVERED)
	@scripts/python -m coverage combine -q
	@scripts/python -m coverage report

bench:
	@EXTRAS=transit scripts/python -m benchmarks $(ARGS)

lint: export EXTRAS=test,dev
lint:
	scripts/python -m ruff check .
	scripts/python -m ruff format --check .
	scripts/python -m mypy

docs:
	@EXTRAS=docs scripts/python docs/build_site.py

figures:
	@EXTRAS=transit scripts/python docs/draw_figures.py

test-debian-13:
	@scripts/on-debian-13 make test ARGS="$(ARGS)"
