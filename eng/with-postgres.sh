#!/usr/bin/env bash
# Runs a command beside a throwaway PostgreSQL server on loopback, which INFERENCE_POSTGRES names to it.
set -euo pipefail

bin=$(compgen -G '/usr/lib/postgresql/*/bin' | sort -V | tail -n 1 || true)
[ -x "$bin/initdb" ] || bin=$(dirname "$(command -v initdb || echo .)")
[ -x "$bin/initdb" ] || { echo "PostgreSQL is not installed. On Debian: apt-get install postgresql" >&2; exit 1; }

# Not under TMPDIR, which the server's own user may be unable to enter.
home=$(env -u TMPDIR mktemp -d -t inference-postgres.XXXXXX)
password=$(head -c 18 /dev/urandom | base64 | tr '+/' 'xy')
echo "$password" >"$home/password"

# The server refuses to run as root.
as_owner=()
if [ "$(id -u)" = 0 ]; then
  chown -R postgres "$home"
  as_owner=(setpriv --reuid postgres --regid postgres --clear-groups)
fi
server() { (cd "$home" && "${as_owner[@]}" "$bin/$1" -D data "${@:2}" >/dev/null 2>&1); }
trap 'server pg_ctl stop -m immediate || true; rm -rf "$home"' EXIT

server initdb --username inference --pwfile password --auth scram-sha-256 --encoding UTF8 --no-locale --no-sync ||
  { echo "initdb failed." >&2; exit 1; }
for attempt in 1 2 3 4 5; do
  port=$((20000 + RANDOM % 10000))
  server pg_ctl start --wait --log log -o "-p $port -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off" && break
  [ "$attempt" -lt 5 ] || { cat "$home/log" >&2; exit 1; }
done

INFERENCE_POSTGRES="Host=127.0.0.1;Port=$port;Username=inference;Password=$password;Database=postgres" "$@"
