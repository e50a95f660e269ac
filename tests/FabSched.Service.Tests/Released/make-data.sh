#!/usr/bin/env bash
# Makes data.zip: a data folder of the first release (commit ca5b767), whose worker was killed in mid-run. It is never made again
# with a later build. Usage: make-data.sh RELEASED_FABSCHED_DLL
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
dll=$(realpath "$1")
work=$(mktemp -d)
cd "$work"

export FABSCHED_NIGHTLY=off FABSCHED_NIGHTLY_WARMUP=2 FABSCHED_NIGHTLY_DAYS=2 FABSCHED_NIGHTLY_SEEDS=2
dotnet "$dll" serve --api-only --data data --urls http://127.0.0.1:0 2>serve.log &
server=$!
until address=$(grep -m 1 -oP 'Listening on \Khttp://127.0.0.1:\d+' serve.log); do sleep 1; done
call() { curl --silent --show-error --fail-with-body --noproxy '*' "$address/api/$1" "${@:2}"; }
await() { until call "$1" | grep -qE "$2"; do sleep 0.1; done; }
train() {
  call trainings -d '{ "id": "'"$1"'", "fab": "'"$2"'", "generations": '"$3"', "warmup": 5, "snapshots": 1, "days": 3, "repeats": 1,
    "population": 4, "sampleDays": 1, "pretext": "quick", "architecture": "linear", "imitate": "spt", "validateEvery": 2,
    "validationSeeds": 2, "patience": 0, "testSeeds": 2, "testDays": 2 }'
}
evaluate() { call evaluations -d '{ "id": "'"$1"'", "fab": "demo", "dispatchers": '"$2"', "warmup": 2, "days": 2, "seeds": '"$3"' }'; }

python3 -m zipfile -c line.zip "$here"/../../../demo/*.txt
call fabs/line -X PUT --data-binary @line.zip
evaluate paused '["odd", "cr"]' 2 && call evaluations/paused/pause -X POST
evaluate cancelled '["odd"]' 2 && call evaluations/cancelled/cancel -X POST

dotnet "$dll" worker --storage "$(cat data/connection-string)" --threads 1 --verbose 2>worker.log &
worker=$!
train done line 1 && await trainings/done completed
call trainings/done/starting-policy.json | call 'policies/done?fab=demo' -X PUT --data-binary @-
call policies/done/current -X PUT -d '{ "version": 1 }'
call nightly -X POST && await nightly flagged

train midway demo 6 && await trainings/midway '"generation":2'
evaluate midway '["odd", "done@2"]' 20
until (( $(grep -c "evaluation 'midway', Evaluating" worker.log) >= 8 )); do sleep 0.01; done
kill -9 "$worker"
kill "$server" && wait "$server"

# Nothing of this machine stays: its paths, its name in the engine's leases, and its ports.
rm data/.fabsched-lock data/ports.json data/connection-string
sed -i "s#$work/##g; s#\"$(hostname)-$worker#\"worker-1#g" data/azurite/*.json
rm -f "$here/data.zip"
(cd data && python3 -m zipfile -c "$here/data.zip" azurite)
echo "$work"
