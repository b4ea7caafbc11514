#!/usr/bin/env bash
# Packs the tool for this machine with NativeAOT, into artifacts/native. It needs a C compiler to link with.
# It runs on any processor of the same family, though on x64 it needs AVX2 (x86-64-v3).
set -euo pipefail
cd "$(dirname "$0")/.."

project=src/Cli.CSharp
runtime=$(dotnet msbuild "$project" -getProperty:NETCoreSdkPortableRuntimeIdentifier)
# A restore for one runtime would rewrite the committed lock files, so it gets its own.
options=(--artifacts-path artifacts/native-build -o artifacts/native
  -p:Native=true -p:ToolPackageRuntimeIdentifiers="$runtime" -p:NuGetLockFilePath=obj/native.lock.json)
dotnet pack "$project" -r "$runtime" "${options[@]}"
dotnet pack "$project" "${options[@]}"
