# Each target installs what it needs first; scripts/python says where.
# ARGS goes to pytest or to the benchmarks, as in: make bench ARGS="speed --only Berlin"

.PHONY: demo test coverage bench lint docs figures test-debian-13

demo:
	@scripts/python examples/first_route.py

test:
	@EXTRAS=test scripts/python -m pytest -n auto --maxprocesses 4 --dist worksteal -m "not slow" $(ARGS)

# With the JIT off, the kernels' lines count too. conftest.py skips the large searches.
coverage: export EXTRAS=test,dev
coverage:
	@scripts/python -m coverage erase
	NUMBA_DISABLE_JIT=1 KCSP_SEEDS=10 scripts/python -m coverage run -m pytest -q -rfE -n auto \
		--dist worksteal -m "not slow" $(ARGS)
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
