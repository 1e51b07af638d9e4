# docs/contributing.md lists the variables and secrets that this needs.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  check:
    uses: ./.github/workflows/ci.yaml

  publish:
    needs: check
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    permissions:
      contents: write
      packages: write
    env:
      TAG: ${{ github.ref_name }}
      REGISTRY: ${{ vars.REGISTRY }}
      MAVEN_REPOSITORY: ${{ vars.MAVEN_REPOSITORY }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: "25"
          server-id: releases
          server-username: MAVEN_USERNAME
          server-password: MAVEN_PASSWORD
      - name: Log in to the registry
        env:
          REGISTRY_USERNAME: ${{ secrets.REGISTRY_USERNAME || github.actor }}
          REGISTRY_PASSWORD: ${{ secrets.REGISTRY_PASSWORD || github.token }}
        run: docker login "${REGISTRY%%/*}" --username "$REGISTRY_USERNAME" --password-stdin <<<"$REGISTRY_PASSWORD"
      - run: make publish
        env:
          MAVEN_USERNAME: ${{ secrets.MAVEN_USERNAME || github.actor }}
          MAVEN_PASSWORD: ${{ secrets.MAVEN_PASSWORD || github.token }}
      - name: Attach the files to a GitHub release
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$TAG" --verify-tag --generate-notes target/release/*
