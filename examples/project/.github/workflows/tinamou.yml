name: tinamou
on: [push, pull_request]
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      # The repository's variable TINAMOU is the URL of a wheel, or git+URL of the source.
      - run: pipx install "${{ vars.TINAMOU }}"
      - run: tinamou check . --output-format github
