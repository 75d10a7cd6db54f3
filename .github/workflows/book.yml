name: Book

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch: # a new fork has nothing to push

permissions:
  contents: read

# One run of a branch at a time, so that a slow run cannot publish after a later one.
concurrency: book-${{ github.ref }}

jobs:
  # Asks where the site will be served. With Pages off there is no URL, and nothing is published.
  pages:
    runs-on: ubuntu-latest
    permissions:
      pages: read
    outputs:
      url: ${{ steps.ask.outputs.url }}
    steps:
      - id: ask
        env:
          GH_TOKEN: ${{ github.token }}
        # actions/configure-pages asks the same, but fails the job if Pages is off.
        run: |
          ours='select(.build_type == "workflow") | .html_url // empty'
          url=$(gh api "repos/$GITHUB_REPOSITORY/pages" --jq "$ours") || url=
          case $url in
            "") echo "::notice::To publish the site, set Settings > Pages > Source to GitHub Actions, and run this workflow again." ;;
            http://*) echo "::warning::Notebooks will install qlib from $url. Turn on Settings > Pages > Enforce HTTPS, and run this workflow again." ;;
          esac
          echo "url=$url" >> "$GITHUB_OUTPUT"

  test:
    needs: pages
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    container: python:3.11-bookworm
    env:
      # Set the repository variable BOOK_URL only if readers reach the site by some other URL.
      BOOK_URL: ${{ vars.BOOK_URL || needs.pages.outputs.url }}
      BOOK_REPOSITORY: ${{ github.repository }}
    steps:
      - uses: actions/checkout@v5
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run
      - uses: actions/upload-artifact@v6
        with:
          name: notebooks
          path: _build/html/notebooks
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  qlib:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m tests.versions newest

  publish:
    if: needs.pages.outputs.url && github.ref == 'refs/heads/main' && github.event_name != 'pull_request'
    needs: [test, pages]
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - name: Refuse to publish an old commit, as when an old run is repeated
        env:
          GH_TOKEN: ${{ github.token }}
        run: test "$(gh api "repos/$GITHUB_REPOSITORY/commits/main" --jq .sha)" = "$GITHUB_SHA"
      - id: deployment
        uses: actions/deploy-pages@v5

  # Colab and Binder open notebooks from a repository, so a branch holds the site's copies.
  notebooks:
    needs: publish
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: notebooks
      - env:
          REMOTE: https://x-access-token:${{ github.token }}@github.com/${{ github.repository }}
        run: |
          git init --quiet --initial-branch notebooks
          git add .
          git -c user.name="$GITHUB_ACTOR" -c user.email="$GITHUB_ACTOR@users.noreply.github.com" \
            commit --quiet --message "Publish the notebooks of $GITHUB_SHA"
          git push --force "$REMOTE" notebooks
