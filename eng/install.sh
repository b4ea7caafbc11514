#!/usr/bin/env bash
# Installs the tool: native where that can be built and runs, and otherwise the portable package.
# Arguments go to `dotnet tool install`, as in `--tool-path DIR`. The default is --global.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
[ $# -gt 0 ] || set -- --global
trial=$(mktemp -d)
trap 'rm -rf "$trial"' EXIT

packages=$root/artifacts/native
if ! { "$root/eng/pack-native.sh" &&
  dotnet tool install Inference.Cli --tool-path "$trial" --source "$packages" >/dev/null &&
  "$trial/inference" --version >/dev/null; }; then
  echo "The native tool cannot be built or run here, so the portable one is installed." >&2
  packages=$root/artifacts/packages
  dotnet pack "$root/src/Cli.CSharp" -o "$packages"
fi

# An earlier build of the same version would otherwise stay.
dotnet tool uninstall Inference.Cli "$@" >/dev/null 2>&1 || true
dotnet tool install Inference.Cli --source "$packages" "$@"
