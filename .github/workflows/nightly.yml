name: nightly

on:
  schedule:
    - cron: '17 1 * * *'
  workflow_dispatch:

permissions:
  contents: read

env:
  # The same in every shard and in every attempt.
  SEED: ${{ github.run_id }}

jobs:
  shard:
    runs-on: ubuntu-latest
    # The shipped known divergences are those of Debian 12's QEMU.
    container: node:20-bookworm
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - run: apt-get update && apt-get install -y --no-install-recommends qemu-user
      - run: npm ci
      # A finding, which is exit status 1, is for the merge job to report.
      - run: >
          npx hvxdiff fuzz --against fast --against qemu --time 1h --seed "$SEED"
          --shard ${{ matrix.shard }}/${{ strategy.job-total }} || test $? -eq 1
      - if: ${{ always() }}
        uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: reports/*.json
          overwrite: true

  merge:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm ci
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: shards
      # Earlier nights' records tell the report what is new and what is fixed.
      - uses: actions/cache/restore@v4
        with:
          path: reports/*.json
          key: nightly-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: nightly-
      - run: npx hvxdiff merge shards
      - if: ${{ !cancelled() && hashFiles('reports/*.md') != '' }}
        run: cat reports/*.md >> "$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        uses: actions/cache/save@v4
        with:
          path: reports/*.json
          key: nightly-${{ github.run_id }}-${{ github.run_attempt }}
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: nightly-report
          path: |
            reports/
            corpus/
          overwrite: true
