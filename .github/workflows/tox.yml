name: tox

on: [push, pull_request]

permissions:
  contents: read

jobs:
  tox:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          allow-prereleases: true
          python-version: |
            3.15
            3.14
            3.13
            3.12
            3.11
      - run: python -m pip install tox
      - run: python -m tox run
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: matrix-${{ matrix.os }}
          path: .tox/report/matrix.md
          include-hidden-files: true
