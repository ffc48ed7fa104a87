name: checks
on: [push, pull_request]
permissions:
  contents: read

jobs:
  debian:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        release: [12, 13]
    container: debian:${{ matrix.release }}
    steps:
      - run: apt-get update && apt-get install -y git ca-certificates
      - uses: actions/checkout@v6
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
      - run: make bounds

  # This job has not been run yet.
  conda-on-macos:
    runs-on: macos-latest
    defaults:
      run:
        shell: bash -el {0}
    steps:
      - uses: actions/checkout@v6
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-file: environment.yml
      - run: make demo test

  # This job has not been run yet. It may fail, as graph-tool 3.x is untested.
  newest-graph-tool-and-numba:
    runs-on: ubuntu-latest
    continue-on-error: true
    defaults:
      run:
        shell: bash -el {0}
    steps:
      - uses: actions/checkout@v6
      - run: sed -i 's/graph-tool >=2.45,<3/graph-tool/' environment.yml
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-file: environment.yml
      - run: micromamba update -y -c conda-forge graph-tool numba
      - run: make demo test
