# Each case runs in a copy of inputs/, with the stored study beside it as `study`.
#
#   before   lines that run first, and must succeed
#   line     the command line
#   status   its exit status, if that is not 0
#   file     the file whose numbers count, if they are not those on standard output
#   stored   what the release wrote, in outputs/
#   writes   patterns of files that must then exist
#   lacks    patterns of files that must not
#   names    words that standard output must hold

version: {line: --version, names: [longboot]}
help: {line: -h, names: [--version, --install-completion, --show-completion]}
unknown_command: {line: no-such-command, status: 2}

run: {line: run small.yaml, file: results/small/summary.csv, stored: run.csv}
run_overrides:
  line: run small.yaml --out new --workers 1 --replications 5 --resamples 9 --seed 4
  file: new/summary.csv
  stored: run_overrides.csv
  writes: [new/manifest.json, new/plan.json, new/records/*.parquet]
run_only:
  line: run small.yaml --out new --only n=40 --only inference=percentile
  file: new/summary.csv
  stored: run_only.csv
run_dry: {line: run small.yaml --dry-run, lacks: [results]}
run_prune:
  before: [run small.yaml --out new --seed 9]
  line: run small.yaml --out new --prune
  file: new/summary.csv
  stored: run.csv
run_target_mcse: {line: run precise.yaml --out new, file: new/summary.csv, stored: precise.csv}
run_shipped:
  line: run quickstart --replications 2 --resamples 19
  writes: [results/quickstart/summary.csv]
run_replay_sound:
  line: run study.yaml --replay 6a245bc71ae91883:8c20d54092335204:1
  lacks: [results]
run_replay_failed:
  line: run study.yaml --replay 6a245bc71ae91883:8c20d54092335204:5
  status: 1
run_missing: {line: run missing.yaml, status: 2}
run_bad_shard: {line: run small.yaml --shard 3/2, status: 2}
merge:
  before: [run small.yaml --shard 1/2, run small.yaml --shard 2/2]
  line: merge results/small-shards/1-of-2 results/small-shards/2-of-2 --out whole
  file: whole/summary.csv
  stored: run.csv
merge_folder:
  before: [run small.yaml --shard 1/2 --out parts/a, run small.yaml --shard 2/2 --out parts/b]
  line: merge parts --out whole
  file: whole/summary.csv
  stored: run.csv

table: {line: table study, names: [coverage, own_variance, gain_in_rmse]}
table_csv:
  line: >-
    table study --metric coverage,width --metric width_ratio --rows inference,metric
    --columns dgp_d,ar --only dgp=arfima --mcse --format csv
  stored: table_csv.csv
table_default_layout:
  line: table study --metric rmse --only dgp=own_line --format csv
  stored: table_default_layout.csv
table_named: {line: table study --name memory --format csv, stored: table_named.csv}
table_text: {line: table study --name 1 --digits 4 --format text, stored: table.txt}
table_markdown: {line: table study --name 1 --digits 4 --format markdown, stored: table.md}
table_latex: {line: table study --name 1 --digits 4 --format latex, stored: table.tex}
table_html: {line: table study --name 1 --digits 4 --mcse --format html, stored: table.html}
table_plugin_stars:
  line: >-
    table study --metric coverage --only dgp=own_ar --only dgp=own_line --only dgp=own_noise
    --rows dgp,estimator,bootstrap,inference --columns n --digits 4 --format html
  stored: table_plugin_stars.html
table_unknown_name: {line: table study --name missing, status: 2}
table_no_study: {line: table nowhere, status: 2}

compare: {line: compare study}
compare_differs: {before: [run disputed.yaml --out new], line: compare new, status: 1}
compare_file:
  line: run disputed.yaml --out new
  file: new/comparison.csv
  stored: disputed.csv

export:
  line: export study --only dgp=own_ar --only estimator=own_slope --only bootstrap=own_fitted
  stored: export.csv
export_out:
  line: export study --only estimator=own_fragile --out records.csv
  file: records.csv
  stored: export_out.csv
export_tests:
  line: export study --only inference=own_score
  stored: export_tests.csv

plot_png:
  before: [run small.yaml --out new]
  line: plot new --kind coverage --most 1
  writes: [new/plots/coverage*.png]
  lacks: [new/plots/zip*]
plot_svg:
  line: plot study --format svg --kind power --kind published --only dgp=arfima --most 1
  writes: [study/plots/power*.svg, study/plots/published*.svg]
plot_pdf:
  before: [run disputed.yaml --out new]
  line: plot new --format pdf --kind published
  writes: [new/plots/published*.pdf]
plot_unknown_kind: {line: plot study --kind missing, status: 2}
report: {before: [run disputed.yaml --out new], line: report new, writes: [new/report.html]}

analyze_text: {line: analyze nile --estimator gph --format text, names: [gph]}
analyze_nile:
  line: analyze nile --estimator exact_local_whittle:m=n^0.6 --estimator whittle --format csv
  stored: analyze_nile.csv
analyze_crossed:
  line: >-
    analyze series.csv --column flow --estimator local_whittle --estimator gph:m=12
    --bootstrap sieve:prefilter=local_whittle --bootstrap local_periodogram
    --inference basic:level=0.9 --inference bias_correction --inference asymptotic_test:h0=0.1
    --resamples 49 --seed 6 --format csv
  stored: analyze_crossed.csv
analyze_json:
  line: >-
    analyze series.csv --column 3 --estimator mean --estimator trend
    --estimator exponential_whittle --format json
  stored: analyze_json.json
analyze_bootstrap_alone:
  line: analyze series.csv --column flow --bootstrap moving_block:prefilter=gph --format csv
  stored: analyze_bootstrap_alone.csv
analyze_plugin:
  line: >-
    analyze series.csv --column flow --plugin methods.py --plugin sound.py --estimator own_mean
    --estimator own_variance --estimator own_median --bootstrap own_fitted --inference own_limits
    --resamples 39 --format json
  stored: analyze_plugin.json
analyze_calibrate:
  line: analyze series.csv --column flow --estimator gph --calibrate --out tried --format json
  stored: analyze_calibrate.json
  writes: [tried/calibration.yaml, tried/summary.csv]
analyze_plot:
  line: analyze series.csv --column flow --estimator gph --plot flow.svg
  writes: [flow.svg]
analyze_missing: {line: analyze missing.csv, status: 2}
analyze_comparator: {line: analyze nile --estimator true_d, status: 2}

simulate: {line: "simulate --dgp arfima:d=0.4,ar=0.5 --n 16", stored: simulate.csv}
simulate_plugin:
  line: simulate --dgp own_ar:phi=0.7 --n 16 --series 3 --seed 2 --plugin methods.py
  stored: simulate_plugin.csv
simulate_bad: {line: simulate --dgp arfima:ar=1.5 --n 16, status: 2}

init: {line: init, status: 2}  # study.yaml is there already
init_folder:
  before: [init new, check new/my_method.py]
  line: run new/study.yaml --replications 2 --resamples 19
  writes: [results/study/summary.csv]
check: {line: check sound.py, names: [own_walk, own_median, own_signs, own_range]}
check_fails: {line: check broken.py, status: 1}

list:
  line: list
  names: [arteche2020, grose2014, kapetanios2011, kapetanios2011_as_printed, ko2008, maharaj1999,
          quickstart, recommended, recommended_comparison, arfima, local_whittle, sieve]
list_slot: {line: list bootstrap --plugin sound.py, names: [moving_block, own_signs]}
list_kind: {line: list sieve --markdown, names: [prefilter, max_order]}
list_study: {line: list quickstart, names: ["dgp:"]}
list_unknown: {line: list missing, status: 2}
schema: {line: schema --plugin sound.py, names: [$schema, own_median]}
