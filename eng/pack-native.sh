#!/usr/bin/env bash
# Packs the tool for this machine with NativeAOT, into artifacts/native. It needs a C compiler to link with.
# The code uses this processor's instructions, so on other machines install the portable package of `dotnet pack`.
set -euo pipefail
cd "$(dirname "$0")/.."

project=src/Cli.CSharp
runtime=$(dotnet msbuild "$project" -getProperty:NETCoreSdkPortableRuntimeIdentifier)
# A restore for one runtime would rewrite the committed lock files, so it gets its own.
options=(--artifacts-path artifacts/native-build -o artifacts/native
  -p:Native=true -p:ToolPackageRuntimeIdentifiers="$runtime" -p:NuGetLockFilePath=obj/native.lock.json)
dotnet pack "$project" -r "$runtime" "${options[@]}"
dotnet pack "$project" "${options[@]}"
