# Builds the native library on six platforms, packs them into one Maven repository folder, and runs
# that folder on each. docs/internals/releasing.md says which of this has been run.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  native:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Ubuntu on offer, because the library needs the glibc that it was built with.
        include:
          - { slot: Linux-x86_64, runner: ubuntu-22.04 }
          - { slot: Linux-aarch64, runner: ubuntu-22.04-arm }
          - { slot: macOS-x86_64, runner: macos-15-intel }
          - { slot: macOS-aarch64, runner: macos-15 }
          - { slot: Windows-x86_64, runner: windows-2022 }
          - { slot: Windows-aarch64, runner: windows-11-arm }
    runs-on: ${{ matrix.runner }}
    env:
      SLOT: ${{ matrix.slot }}
      MACOSX_DEPLOYMENT_TARGET: "11.0"
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable --profile minimal --no-self-update && rustup default stable
      - if: runner.os == 'Linux'
        run: make setup
      # These variables win over .cargo/config.toml, and choose the runner's own CMake and libclang.
      - if: runner.os == 'macOS'
        run: printf '%s\n' CMAKE=cmake "LIBCLANG_PATH=$(dirname "$(xcrun --find clang)")/../lib" >> "$GITHUB_ENV"
      - if: runner.os == 'Windows'
        run: printf '%s\n' CMAKE=cmake 'LIBCLANG_PATH=C:\Program Files\LLVM\bin' >> "$GITHUB_ENV"
      - run: cargo build --release --locked --package witness-core
      - run: |
          shopt -s nullglob
          mkdir -p "natives/$SLOT"
          cp target/release/*witness_core.{so,dylib,dll} "natives/$SLOT"
      - uses: actions/upload-artifact@v4
        with:
          name: native-${{ matrix.slot }}
          path: natives
          if-no-files-found: error

  package:
    needs: native
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with: { distribution: temurin, java-version: 17 }
      - run: rustup toolchain install stable --profile minimal --no-self-update && rustup default stable
      - uses: actions/download-artifact@v4
        with: { pattern: native-*, path: target/natives, merge-multiple: true }
      - run: make dist NATIVES=target/natives
      - uses: actions/upload-artifact@v4
        with: { name: repository, path: target/repository }

  run:
    needs: package
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-22.04, ubuntu-22.04-arm, macos-15-intel, macos-15, windows-2022, windows-11-arm]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      # This JDK is built for all six platforms.
      - uses: actions/setup-java@v4
        with: { distribution: microsoft, java-version: 21 }
      - uses: actions/download-artifact@v4
        with: { name: repository, path: repository }
      - run: |
          version=$(sed -n 's/^version = "\(.*\)".*/\1/p' rust-core/Cargo.toml)
          mkdir -p ~/.m2/repository
          cp -R repository/dev ~/.m2/repository
          mvn -B -f integration-tests/fixtures/example "dev.witness:witness-maven-plugin:$version:verify"
