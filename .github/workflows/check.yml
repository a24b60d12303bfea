# The checks that need only Deno. .ci/run has these and the slow ones.
name: Check

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - run: deno fmt --check
      - run: deno lint
      - run: deno check mod.ts lib scripts bench
      - run: deno task test
