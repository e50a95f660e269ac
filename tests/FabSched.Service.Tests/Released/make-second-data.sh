#!/usr/bin/env bash
# Makes second-data.zip: a data folder of the second release (commit bec6069), whose worker was killed in mid-run. Each study
# is also there as "done", to compare with. It is never made again with a later build. Usage: make-second-data.sh RELEASED_FABSCHED_DLL
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
dll=$(realpath "$1")
work=$(mktemp -d)
cd "$work"

export FABSCHED_NIGHTLY=off
dotnet "$dll" serve --api-only --data data --urls http://127.0.0.1:0 2>serve.log &
server=$!
until address=$(grep -m 1 -oP 'Listening on \Khttp://127.0.0.1:\d+' serve.log); do sleep 1; done
call() { curl --silent --show-error --fail-with-body --noproxy '*' "$address/api/$1" "${@:2}"; }
await() { until call "$1" | grep -qE "$2"; do sleep 0.1; done; }
tasks() { until (( $(grep -c "$1 '$2', Evaluating" worker.log) >= $3 )); do sleep 0.01; done; }
state=$(dotnet "$dll" request demo --warmup 5 --days 1)
forecast() {
  call forecasts -d '{ "id": "'"$1"'", "fab": "line", "dispatcher": "mine", "days": 10, "seeds": 45,
    "whatIf": ["tools:Stepper_Fine=+1"], "state": '"$state"' }'
}
capacity() {
  call capacities -d '{ "id": "'"$1"'", "fab": "line", "dispatchers": ["odd", "trained"], "loads": [0.9], "warmup": 5, "settle": 1,
    "days": 3, "seeds": 3 }'
}

python3 -m zipfile -c line.zip "$here"/../../../demo/*.txt
call fabs/line -X PUT --data-binary @line.zip
call 'policies/mine?fab=line' -X PUT --data-binary @"$here/../../Released/second/mine.rule"
call 'policies/trained?fab=line' -X PUT --data-binary @"$here/../../Released/second/policy.json"

dotnet "$dll" worker --storage "$(cat data/connection-string)" --threads 1 --verbose 2>worker.log &
worker=$!
forecast done && await forecasts/done completed
capacity done && await capacities/done completed
capacity paused && tasks capacity paused 13 && call capacities/paused/pause -X POST && sleep 3
capacity midway && tasks capacity midway 7
forecast midway && tasks forecast midway 3
kill -9 "$worker"
kill "$server" && wait "$server"

# Nothing of this machine stays: its paths, its name in the engine's leases, its ports and its key.
sed -i "s#$work/##g; s#\"$(hostname)-$worker#\"worker-1#g" data/azurite/*.json
rm -f "$here/second-data.zip"
(cd data && python3 -m zipfile -c "$here/second-data.zip" azurite)
echo "$work"
