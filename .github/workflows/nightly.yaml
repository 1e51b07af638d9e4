name: Nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  check:
    name: ${{ matrix.name }}
    runs-on: ubuntu-24.04
    timeout-minutes: 180
    strategy:
      fail-fast: false
      matrix:
        include:
          - name: Simulation with fresh seeds
            command: make bench BENCH=simulation HISTORIES=20000
          - name: Fuzzers
            command: make bench BENCH=fuzz FUZZ_SECONDS=900
          - name: The oldest and the newest Hibernate and Spring Boot
            command: make bench BENCH=hibernate
            packages: mariadb-server
          - name: Stock clients
            command: make bench BENCH="clients differential"
            packages: >-
              memcached libmemcached-tools redis-server prometheus-redis-exporter
              php-cli php-memcached ruby-dalli ruby-redis ruby-activesupport
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: "25"
          cache: maven
      - if: matrix.packages
        run: sudo apt-get update && sudo apt-get install --yes ${{ matrix.packages }}
      - run: ${{ matrix.command }}
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: findings-${{ strategy.job-index }}
          path: |
            bench/target/crash-*
            **/target/surefire-reports
