#!/usr/bin/env bash
# Has Spark, in local mode, run the queries that the tool prints, and checks that the analysis of each folder of parts
# equals that of the raw rows. It needs Java 17 and spark-sql on the path, as from
#   micromamba create -n spark -c conda-forge pyspark
# INFERENCE may name a built tool.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
if [ -z "${INFERENCE:-}" ]; then
  dotnet build "$root/src/Cli.CSharp" >/dev/null
  INFERENCE="dotnet $root/src/Cli.CSharp/bin/Debug/net10.0/Inference.Cli.dll"
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

analyses=(
  "one-way|--model y~arm --group arm"
  "blocks|--model y~site+arm --group arm"
  "factorial|--model y~arm*sex+site --group arm"
  "mixed|--model y~arm+(1|site/arm) --group arm"
  "binomial|--model cured~site+arm --group arm --distribution binomial"
  "event|--model sex~site+arm --group arm --event f"
)

cat >job.sql <<SQL
CREATE TEMPORARY VIEW simulated AS
SELECT concat('arm', id % 3) AS arm, concat('site', pmod(hash(id), 7)) AS site, IF(pmod(hash(id, 1), 5) < 2, 'f', 'm') AS sex,
  IF(id % 97 = 0, NULL, 100 + id % 3 * 0.05 + pmod(hash(id), 7) + pmod(hash(id % 3, pmod(hash(id), 7)), 9) * 0.02 + randn(1)) AS y,
  IF(rand(2) < 0.3 + id % 3 * 0.01, 1, 0) AS cured
FROM range(0, 300000, 1, 4);
CREATE TABLE trial USING parquet PARTITIONED BY (site) LOCATION '$work/rows' AS SELECT * FROM simulated;
SQL
for analysis in "${analyses[@]}"; do
  IFS='|' read -r name options <<<"$analysis"
  read -ra words <<<"$options"
  echo "INSERT OVERWRITE DIRECTORY '$work/$name' USING parquet $($INFERENCE query --table trial --dialect spark "${words[@]}");" >>job.sql
done

SPARK_LOCAL_IP=127.0.0.1 SPARK_LOCAL_HOSTNAME=localhost spark-sql --master 'local[2]' -f job.sql \
  --conf spark.driver.bindAddress=127.0.0.1 --conf spark.driver.host=127.0.0.1 --conf spark.ui.enabled=false \
  --conf spark.sql.shuffle.partitions=3 --conf spark.sql.adaptive.enabled=false >spark.log 2>&1 || { tail -n 30 spark.log >&2; exit 1; }

# Every number of the comparisons, one a line.
figures() { $INFERENCE compare "$@" --levels arm0,arm1,arm2 --method bonferroni --format csv | tr ',\r' '\n\n' | grep -E '^-?[0-9.]+([eE][-+]?[0-9]+)?$'; }
for analysis in "${analyses[@]}"; do
  IFS='|' read -r name options <<<"$analysis"
  read -ra words <<<"$options"
  figures rows "${words[@]}" >of-rows
  figures "$name" "${words[@]}" >of-summaries
  paste of-rows of-summaries | awk -v name="$name" -v parts="$(find "$name" -name '*.parquet' | wc -l)" '
    NF != 2 || ($1 - $2) ^ 2 > 1e-14 * $1 ^ 2 { print name ": the rows give " $1 " but the summaries " $2; failed = 1 }
    END { if (failed || NR == 0) exit 1; print name ": " NR " figures from " parts " parts agree to 7 digits" }'
done
