#!/bin/sh
# A tour of Tollbook on made-up customers. It works in build/demo, which it makes afresh.
set -eu
cd "$(dirname "$0")/.."
rm -rf build/demo
mkdir -p build/demo

say() { printf '\n\n== %s\n' "$1"; }
run() { printf '\n$ %s\n' "$*"; "$@"; }
quietly() { printf '\n$ %s\n' "$*"; "$@" >/dev/null; }
use() { export TOLLBOOK_BOOK="$1"; printf '\n$ export TOLLBOOK_BOOK=%s\n' "$1"; }

say "Load two years of history under five real tariffs, and post what they require"
use build/demo/carrier.db
run tollbook import examples/activity.csv
quietly tollbook close-day --through 2024-12-31
run tollbook owed --on 2024-12-31
known=$(tollbook seal --json | sed 's/.*"seal": "\([0-9]*\)-.*/\1/')

say "A payment of November 15 turns up late. What was owed on November 30?"
run tollbook import examples/late-payment.csv
quietly tollbook close-day --through 2024-12-31
run tollbook owed OK-1001 --on 2024-11-30

say "The same day as the book knew it before, at position $known of its log"
run tollbook owed OK-1001 --on 2024-11-30 --known-at "$known"

say "What has a deposit earned, and is it due back?"
run tollbook deposit OK-1001 --on 2024-01-31
run tollbook can-refund OK-1001 --on 2024-01-31

say "May a customer who has not paid be cut off?"
run tollbook can-disconnect MO-5001 --on 2024-12-05

say "From a switch's own call records to one bill under two tariffs"
use build/demo/pbx.db
quietly tollbook import examples/pbx/account.csv
quietly tollbook import-rate-centers examples/pbx/centers.csv
run tollbook import-calls examples/pbx/Master.csv --dial-plan examples/pbx/dial-plan.toml
quietly tollbook close-day --through 2024-05-01
run tollbook bills OK-7001 --lines
run tollbook document bill OK-7001 --out build/demo

say "A regulator audits the four files that a carrier handed over. These are its findings"
use build/demo/handover.db
run tollbook import examples/handover/*.csv --mapping examples/handover/mapping.toml
audit="tollbook audit --on 2024-06-30 --html build/demo/handover.html"
printf '\n$ %s\n' "$audit"
# Status 3 means that the audit found something.
$audit >build/demo/audit.txt || [ $? -eq 3 ]
sed -n '/^Findings/,/^Could not/p' build/demo/audit.txt | sed '$d'
tail -n 2 build/demo/audit.txt

say "To go on, try a tutorial in docs/tutorials"
