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
      - run: apt-get update && apt-get install -y make git ca-certificates
      - uses: actions/checkout@v4
      - run: make demo
      - run: make test
      - run: make lint
      - run: make docs
