name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  check:
    name: ${{ matrix.name }}
    # This image has Docker, Chrome, shellcheck, kubectl and Helm.
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - {name: Tests, command: make test}
          - {name: Kubernetes, command: make e2e CLUSTER=k3s}
          - {name: Release files and image, command: make release image REGISTRY=localhost, keep: true}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: "25"
          cache: maven
      - run: ${{ matrix.command }}
      - if: matrix.keep
        uses: actions/upload-artifact@v4
        with:
          name: shoal
          path: |
            packaging/target/shoal-image.tar
            target/release
          if-no-files-found: error
