#!/usr/bin/env bash
# Packs everything, then uses the packages as a stranger would, outside the checkout: the portable and the native
# tool, a new C# project, and an F# script. The tool's HTML pages are checked in Chromium.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cd "$root"
dotnet pack -o "$scratch/packages"
eng/install.sh --tool-path "$scratch/native"

cd "$scratch"
cp -r "$root/examples" "$root/eng/consumer" "$root/tests/Data.Tests/fixtures" .
dotnet tool install Inference.Cli --tool-path portable --source packages
# Neither tool may have fallen back on a slower kind.
[ -z "$(find native -name Inference.Core.dll)" ]
[ -n "$(find portable -path '*/runtimes/*' -name Inference.Core.dll)" ]
portable/inference compare examples/chickwts.csv | grep "Method: tukey"

# NativeAOT can lose code that reflection reaches, so every command and file format must answer alike in both tools.
same() {
  diff <(portable/inference "$@" 2>&1; echo "exit $?") <(native/inference "$@" 2>&1; echo "exit $?")
}
set +e
failed=0
while read -r -a words; do
  for format in text markdown html latex; do same "${words[@]}" --format "$format" || failed=1; done
  native/inference "${words[@]}" --format json >/dev/null && native/inference "${words[@]}" --format csv >/dev/null || failed=1
done <<'COMMANDS'
compare examples/chickwts.csv --method max-t --explore casein+linseed-2*soybean
compare examples/chickwts.csv --contrast casein+linseed-2*soybean
compare examples/chickwts.csv --method games-howell
compare examples/immer.csv --group Var --block Loc --all-responses --method step-down
anova examples/immer.csv --model Y2~Loc+Y1+Var --ss 3 --coding effect
ratio examples/memory.csv --control fast --method proper --level 0.8
direction examples/gradient.csv --model yield~temperature+time
plan --groups 5 --n 4 --calibration siotani
power --means 0,0.5,1 --sd 1 --target all-pairs --power 0.8 --curve
critical --groups 6 --n 4 --basis 1:2
decompose --contrast 5,3,1,-1,-3,-5
simulate --sizes 4,5,6 --runs 2000
compare examples/oats.csv --model yield~variety*nitrogen+(1|block/variety) --group variety
compare examples/sprays.csv --distribution negative-binomial
compare examples/pain.csv --order none,mild,moderate,severe --calibration simulated
best examples/chickwts.csv --transform log
best examples/chickwts.csv --simulate --runs 200
equivalence examples/chickwts.csv --margin 75 --welch
band examples/whiteside.csv --model Gas~Insul*Temp --over Temp
COMMANDS
for file in fixtures/*; do same anova "$file" || failed=1; done
for format in png pdf; do
  for tool in portable native; do
    $tool/inference compare examples/chickwts.csv --figure groups --title 'µ χ² é' --plot $tool.$format >/dev/null || failed=1
  done
  cmp portable.$format native.$format || failed=1
done
same compare --help || failed=1
set -e
[ "$failed" -eq 0 ]

printf 'group,y\n<img src=x onerror=alert(1)>,1\n<img src=x onerror=alert(1)>,2\n</svg><script>,4\n</svg><script>,7\n' >hostile.csv
portable/inference compare hostile.csv --output hostile.html
portable/inference compare examples/chickwts.csv --output compare.html
portable/inference compare examples/oats.csv --model "yield ~ block + variety * nitrogen" --group variety --by nitrogen --output strata.html
portable/inference plan --groups 6 --n 11 --output plan.html
"$root/eng/check-page.sh" hostile.html compare.html strata.html plan.html

# A package cache of its own, so that an earlier build of the same version cannot stand in.
export NUGET_PACKAGES="$scratch/cache"
dotnet new console -o app --no-restore
cp consumer/Program.cs app/
version=$(dotnet msbuild "$root/src/Cli.CSharp" -getProperty:Version)
for package in Inference Inference.Images; do dotnet add app package $package --version "$version" --no-restore; done
dotnet run --project app -p:RestoreAdditionalProjectSources="$scratch/packages" | grep "Method: intermediate"
[ -s groups.png ]

{ echo "#i \"nuget: $scratch/packages\""; cat consumer/script.fsx; } >script.fsx
dotnet fsi script.fsx | grep "Method: tukey"
[ -s script.html ]
[ -s script.svg ]
