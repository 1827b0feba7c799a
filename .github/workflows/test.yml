name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    name: ${{ matrix.name }}
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: Every test, command: scripts/test.sh }
          - { name: 64-bit indices, command: scripts/test.sh --int64 }
    steps:
      - uses: actions/checkout@v5
      - run: docker build --target test --tag rompetsc-test .
      # Ranks talk through shared memory, of which a container gets only 64 MB by default.
      # With GITHUB_ACTIONS set, the restore fails on a package with a known vulnerability.
      - run: docker run --rm --shm-size 1g --env GITHUB_ACTIONS rompetsc-test ${{ matrix.command }}
