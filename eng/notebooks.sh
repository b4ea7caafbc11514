#!/usr/bin/env bash
# Builds the libraries and runs the notebooks. See notebooks/README.md, or pass --help.
set -euo pipefail

cd "$(dirname "$0")/.."
exec dotnet run --file eng/notebooks.cs -- "$@"
