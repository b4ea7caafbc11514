#!/usr/bin/env bash
# Runs a command beside a throwaway MariaDB server on loopback, which INFERENCE_MYSQL names to it.
set -euo pipefail

PATH=$PATH:/usr/sbin
command -v mariadbd >/dev/null || { echo "MariaDB is not installed. On Debian: apt-get install mariadb-server-core" >&2; exit 1; }

home=$(mktemp -d -t inference-mariadb.XXXXXX)
password=$(head -c 18 /dev/urandom | base64 | tr '+/' 'xy')
settings=(--no-defaults --datadir="$home/data" --user="$(id -un)" --innodb-log-file-size=8M)
server=
trap '[ -z "$server" ] || { kill -9 "$server"; wait "$server"; } 2>/dev/null || true; rm -rf "$home"' EXIT

mariadb-install-db "${settings[@]}" --skip-test-db >"$home/log" 2>&1 || { cat "$home/log" >&2; exit 1; }
cat >"$home/init.sql" <<END
CREATE DATABASE IF NOT EXISTS inference CHARACTER SET utf8mb4;
GRANT ALL ON inference.* TO inference@'127.0.0.1' IDENTIFIED BY '$password';
END

for attempt in 1 2 3 4 5; do
  port=$((20000 + RANDOM % 10000))
  mariadbd "${settings[@]}" --bind-address=127.0.0.1 --port="$port" --socket="$home/socket" --skip-name-resolve --init-file="$home/init.sql" >"$home/log" 2>&1 &
  server=$!
  while kill -0 "$server" 2>/dev/null && ! grep -q 'ready for connections' "$home/log"; do sleep 0.2; done
  kill -0 "$server" 2>/dev/null && break
  [ "$attempt" -lt 5 ] || { cat "$home/log" >&2; exit 1; }
done

INFERENCE_MYSQL="Server=127.0.0.1;Port=$port;User ID=inference;Password=$password;Database=inference" "$@"
